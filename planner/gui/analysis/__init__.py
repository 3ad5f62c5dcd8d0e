"""Views of the selected satellite and sensor that help to size them."""
