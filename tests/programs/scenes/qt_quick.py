"""Qt Quick renders in a thread of its own, and quit() waits for that thread with the GIL held."""

import sys
from pathlib import Path

from PySide6.QtCore import QSocketNotifier
from PySide6.QtGui import QGuiApplication
from PySide6.QtQml import QQmlApplicationEngine

app = QGuiApplication()
engine = QQmlApplicationEngine(str(Path(__file__).with_name("quarters.qml")))
told = QSocketNotifier(sys.stdin.fileno(), QSocketNotifier.Type.Read)
told.activated.connect(lambda: app.quit())
sys.exit(app.exec())
