"""The camera: codes and preview frames, brought to the window's thread."""

import threading
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QRectF, Qt, Signal
from PySide6.QtGui import QImage, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from kiosk_ui.kiosk.colours import INK, WHITE
from kiosk_ui.kiosk.look import Look
from kiosk_ui.kiosk.widgets.boxes import CENTRE
from kiosk_ui.kiosk.widgets.icons import smooth_painter
from promo.errors import UnavailableError

if TYPE_CHECKING:
    from drivers.imaging import Code
    from drivers.imaging.codes import Image


class Camera(QObject):
    """Frames are shown and dropped; none is stored or sent anywhere."""

    read = Signal(str)
    changed = Signal()

    def __init__(self, source: str, parent: QObject) -> None:
        super().__init__(parent)
        try:
            from drivers.camera import CameraReader
        except ImportError as error:
            mend = "add it with: pip install 'fishka[kiosk]'"
            raise UnavailableError(f"the camera lacks a library ({error}); {mend}") from None
        self.frame: Image | None = None
        self._is_unseen = False
        self._reader = CameraReader(source, self._on_code, self._on_frame, self._on_state)

    def start(self) -> None:
        self._reader.start()

    def stop(self) -> None:
        # A stuck driver holds `stop` for seconds.
        threading.Thread(target=self._reader.stop, name="camera-stop").start()

    def take_frame(self) -> "Image | None":
        self._is_unseen = False
        return self.frame

    def _on_code(self, code: "Code") -> None:
        self.read.emit(code.text)

    def _on_frame(self, frame: "Image") -> None:
        self.frame = frame
        if not self._is_unseen:  # so that signals do not pile up behind a busy window
            self._is_unseen = True
            self.changed.emit()

    def _on_state(self, is_working: bool) -> None:
        if not is_working:
            self.frame = None
            self.changed.emit()


class Preview(QWidget):
    """Mirrored, so that a hand moves the way its owner expects."""

    def __init__(self, look: Look, camera: Camera) -> None:
        super().__init__()
        self._look, self._camera = look, camera
        self.setMinimumHeight(look.px(120))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        camera.changed.connect(self._repaint)

    def _repaint(self) -> None:
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        area, frame, px = QRectF(self.rect()), self._camera.take_frame(), self._look.px
        outline = QPainterPath()
        outline.addRoundedRect(area, px(20), px(20))
        with smooth_painter(self) as painter:
            painter.fillPath(outline, INK)
            if frame is None:
                painter.setPen(WHITE)
                painter.setFont(self._look.font(20))
                painter.drawText(area, CENTRE, self._look.say("scan.no_camera"))
                return
            height, width = frame.shape[:2]
            image = QImage(frame.data, width, height, frame.strides[0], QImage.Format.Format_RGB888)
            zoom = max(area.width() / width, area.height() / height)
            painter.setClipPath(outline)
            painter.translate(area.center())
            painter.scale(-1, 1)
            painter.drawImage(
                QRectF(-width * zoom / 2, -height * zoom / 2, width * zoom, height * zoom), image
            )
            pen = QPen(self._look.colours.accent, px(6))
            pen.setCapStyle(Qt.PenCapStyle.RoundCap)
            painter.setPen(pen)
            reach = round(min(area.width(), area.height()) * 0.36)
            for _ in range(4):
                painter.drawLine(reach, reach, reach * 3 // 5, reach)
                painter.drawLine(reach, reach, reach, reach * 3 // 5)
                painter.rotate(90)
