"""A QOpenGLWidget, which ends when it is told anything."""

import sys

from PySide6.QtCore import QSocketNotifier
from PySide6.QtOpenGLWidgets import QOpenGLWidget
from PySide6.QtWidgets import QApplication

GL_SCISSOR_TEST, GL_COLOR_BUFFER_BIT = 0x0C11, 0x4000
QUARTERS = {(0, 1): (1, 0, 0), (1, 1): (0, 1, 0), (0, 0): (0, 0, 1), (1, 0): (1, 1, 0)}


class Quarters(QOpenGLWidget):
    def paintGL(self):
        gl = self.context().functions()
        width, height = self.width() // 2, self.height() // 2
        gl.glEnable(GL_SCISSOR_TEST)
        for (x, y), colour in QUARTERS.items():
            gl.glScissor(x * width, y * height, width, height)
            gl.glClearColor(*colour, 1)
            gl.glClear(GL_COLOR_BUFFER_BIT)
        gl.glDisable(GL_SCISSOR_TEST)


app = QApplication()
widget = Quarters()
widget.show()
told = QSocketNotifier(sys.stdin.fileno(), QSocketNotifier.Type.Read)
told.activated.connect(lambda: app.quit())
sys.exit(app.exec())
