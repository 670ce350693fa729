"""A thin binding to libwayland-client, which can load either copy of it.

pywayland's wheel brings its own copy, and a display must be driven by the copy that made it.
pywayland also lacks the proxy wrappers that put objects on a private queue.
"""

import sys
from functools import cache
from typing import Any

from cffi import FFI

from egl.platform import peek_integer

WORD = (sys.maxsize.bit_length() + 1) // 8

ffi: Any = FFI()
ffi.cdef("""
    typedef uintptr_t handle;
    struct wl_message { const char *name, *signature; struct wl_interface **types; };
    struct wl_interface {
        const char *name;
        int version, method_count;
        struct wl_message *methods;
        int event_count;
        struct wl_message *events;
    };
    struct wl_array { size_t size, alloc; uint32_t *data; };
    union wl_argument { int32_t i; uint32_t u; const char *s; handle o; };
    struct wl_egl_window {
        intptr_t version;
        int width, height, dx, dy, attached_width, attached_height;
        handle driver_private;
        void (*resize_callback)(handle window, handle private);
        void (*destroy_window_callback)(handle private);
        handle surface;
    };
    typedef int (*dispatcher)(handle, handle proxy, uint32_t opcode, handle, union wl_argument *);

    extern struct wl_interface wl_display_interface, wl_surface_interface, wl_shm_interface,
        wl_compositor_interface, wl_seat_interface, wl_output_interface;

    handle wl_display_connect_to_fd(int descriptor);
    void wl_display_disconnect(handle);
    int wl_display_get_fd(handle);
    int wl_display_get_error(handle);
    int wl_display_flush(handle);
    handle wl_display_create_queue(handle);
    void wl_event_queue_destroy(handle);
    int wl_display_dispatch_queue_pending(handle, handle queue);
    int wl_display_prepare_read_queue(handle, handle queue);
    int wl_display_read_events(handle);
    void wl_display_cancel_read(handle);
    handle wl_proxy_create_wrapper(handle);
    void wl_proxy_wrapper_destroy(handle);
    void wl_proxy_set_queue(handle, handle queue);
    uint32_t wl_proxy_get_version(handle);
    int wl_proxy_add_dispatcher(handle, dispatcher, handle, handle);
    void wl_proxy_destroy(handle);
    handle wl_proxy_marshal_array_flags(handle, uint32_t opcode, struct wl_interface *,
        uint32_t version, uint32_t flags, void *arguments);
""")


@cache
def system_copy() -> Any:
    """The system's libwayland or, on a machine without one, pywayland's."""
    try:
        return ffi.dlopen("libwayland-client.so.0")
    except OSError:
        return _pywayland_copy()


@cache
def _pywayland_copy() -> Any:
    from pywayland import _ffi

    return ffi.dlopen(_ffi.__file__)  # Symbols are found in what that module links to.


def copy_that_made(display: int) -> Any:
    if "pywayland" in sys.modules:
        library = _pywayland_copy()
        if peek_integer(display, WORD) == address_of(interface(library, "wl_display")):
            return library
    return system_copy()


def interface(library: Any, name: str) -> Any:
    """Give the description of an interface of the core protocol, or of xdg-shell."""
    if name == "xdg_wm_base":
        from pywayland import ffi as their_ffi
        from pywayland.protocol.xdg_shell import XdgWmBase

        return ffi.cast("struct wl_interface *", int(their_ffi.cast("uintptr_t", XdgWmBase._ptr)))
    return ffi.addressof(library, f"{name}_interface")


def address_of(pointer: Any) -> int:
    return int(ffi.cast("uintptr_t", pointer))


def proxy_address(native: Any, interface_name: str) -> int | None:
    """Give the address behind a pywayland object or a C pointer, if it is of that interface."""
    if not isinstance(native, int):
        module = sys.modules.get("pywayland.protocol_core")
        if module is None or not isinstance(native, module.Proxy) or native.destroyed:
            return None
        native = int(sys.modules["pywayland"].ffi.cast("uintptr_t", native._ptr))
    # A proxy begins with a pointer to its interface, and that with a pointer to its name.
    name = peek_integer(peek_integer(native, WORD) or 0, WORD) or 0
    wanted = f"{interface_name}\0".encode()
    is_wanted = peek_integer(name, len(wanted)) == int.from_bytes(wanted, sys.byteorder)
    return int(native) if is_wanted else None
