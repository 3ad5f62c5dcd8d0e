"""The map. Cartopy projects; layers are rasterised off the GUI thread; pyqtgraph shows and moves them."""
