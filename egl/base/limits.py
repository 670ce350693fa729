"""The sizes past which a request is refused at once. All lie well above real use."""

MAX_SIDE = 16384
MAX_PIXELS = 8192 * 8192
MAX_ATTRIBUTES = 256
MAX_DAMAGE_RECTANGLES = 4096
MAX_SWAP_INTERVAL = 8
MAX_WINDOW_BUFFERS = 4
