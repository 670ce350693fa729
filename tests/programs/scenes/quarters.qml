import QtQuick

Window {
    id: window
    width: 320
    height: 240
    visible: true

    Grid {
        columns: 2
        Repeater {
            model: ["red", "lime", "blue", "yellow"]
            Rectangle { width: window.width / 2; height: window.height / 2; color: modelData }
        }
    }
}
