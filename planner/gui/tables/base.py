"""A sortable table over columns of data, and the view that shows one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from planner.support.arrays import Ints

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_LEFT, _RIGHT = (
    Qt.AlignmentFlag.AlignVCenter | side for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)
_ROLE = Qt.ItemDataRole
_DISPLAY = _ROLE.DisplayRole


@dataclass(frozen=True)
class Column:
    key: str
    title: str
    sample: str  # As wide as the column should be.
    text: Callable[[Any], str] = str
    tip: str = ""
    is_figure: bool = True  # Aligned to the right.


class SortedModel(QAbstractTableModel):
    """Rows are records, shown in `order`."""

    def __init__(self, columns: Sequence[Column]) -> None:
        super().__init__()
        self.columns = columns
        self.order: Ints = np.arange(0)
        self._sorting: tuple[int, Qt.SortOrder] = -1, Qt.SortOrder.AscendingOrder

    def record_count(self) -> int:
        raise NotImplementedError

    def value(self, record: int, key: str) -> Any:
        raise NotImplementedError

    def sort_keys(self, key: str) -> NDArray[Any]:
        """A number for each record; NaN sorts last."""
        raise NotImplementedError

    def is_stale(self, key: str) -> bool:
        return False

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            column = self.columns[index.column()]
            return column.text(self.value(int(self.order[index.row()]), column.key))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        column = self.columns[section]
        answers: dict[int, object] = {
            _DISPLAY: column.title,
            _ROLE.ToolTipRole: column.tip,
            _ROLE.TextAlignmentRole: _RIGHT if column.is_figure else _LEFT,
        }
        return answers.get(role)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = column, order
        self.rearrange()

    def rearrange(self) -> None:
        """Sort again. If the count of records is unchanged, the selection and any open editor follow theirs."""
        order = self.sorted_order()
        if len(order) != len(self.order):
            self.beginResetModel()
            self.order = order
            self.endResetModel()
        elif not np.array_equal(order, self.order):
            self.layoutAboutToBeChanged.emit()
            new_rows, self.order = _inverse(order)[self.order], order
            held = self.persistentIndexList()
            self.changePersistentIndexList(held, [self.index(int(new_rows[i.row()]), i.column()) for i in held])
            self.layoutChanged.emit()

    def rows_of(self, records: Sequence[int]) -> Ints:
        return _inverse(self.order)[list(records)]

    def sorted_order(self) -> Ints:
        column, direction = self._sorting
        if column < 0 or not self.record_count():
            return np.arange(self.record_count())
        return order_by(self.sort_keys(self.columns[column].key), direction == Qt.SortOrder.DescendingOrder)


def order_by(keys: NDArray[Any], descending: bool) -> Ints:
    return np.argsort(keys.astype(np.float64) * (-1 if descending else 1), kind="stable")


def _inverse(order: Ints) -> Ints:
    rows = np.empty_like(order)
    rows[order] = np.arange(len(order))
    return rows


def alphabetical_ranks(labels: Sequence[str] | NDArray[Any]) -> Ints:
    return np.unique(np.array([label.casefold() for label in labels], dtype=object), return_inverse=True)[1]


class _PlainCells(QStyledItemDelegate):
    """Asks the model once per cell, where Qt's own delegate asks seven times."""

    def __init__(self, view: QTableView, model: SortedModel) -> None:
        super().__init__(view)
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        column, palette, rect = self._model.columns[index.column()], option.palette, option.rect
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, palette.highlight())
            ink = palette.highlightedText()
        else:
            ink = palette.placeholderText() if self._model.is_stale(column.key) else palette.text()
        painter.setPen(ink.color())
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.drawRect(rect.adjusted(1, 1, -2, -2))
        rect = rect.adjusted(4, 0, -4, 0)
        text = option.fontMetrics.elidedText(self._model.data(index), Qt.TextElideMode.ElideRight, rect.width())
        painter.drawText(rect, _RIGHT if column.is_figure else _LEFT, text)


class TableView(QTableView):
    """Says why it is empty when it is."""

    def __init__(self, model: SortedModel, why_empty: Callable[[], str]) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self._why_empty = why_empty
        self.setModel(model)
        self.setItemDelegate(_PlainCells(self, model))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        width = self.fontMetrics().horizontalAdvance
        for index, column in enumerate(model.columns):
            self.setColumnWidth(index, max(width(column.title) + 22, width(column.sample) + 14))

    def selected_rows(self) -> list[int]:
        selection = self.selectionModel().selection()
        parts = [selection.at(index) for index in range(selection.size())]
        return sorted({row for part in parts for row in range(part.top(), part.bottom() + 1)})

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.model().rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(20, 0, -20, 0), flags, self._why_empty())
