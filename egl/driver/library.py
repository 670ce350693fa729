"""The C functions of the system's EGL and GL, each looked up when it is first used."""

from collections.abc import Mapping
from functools import cache, cached_property
from typing import Any

from cffi import FFI

from egl.driver.locate import PACKAGES, host_library
from egl.errors import BY_CODE, BadAlloc, Error, NotInitialized
from egl.tokens import EGL_FOREVER, EGL_NONE, EGL_SYNC_FENCE, EGL_SYNC_FLUSH_COMMANDS_BIT

ffi: Any = FFI()
ffi.cdef("uintptr_t eglGetProcAddress(const char *name); void free(void *memory);")

# Result, then parameters. H is a handle, which stays a plain integer on our side, and P a pointer.
_SIGNATURES = {
    "eglBindAPI": "int int",
    "eglBindTexImage": "int H H int",
    "eglClientWaitSyncKHR": "int H H int uint64_t",
    "eglCreateContext": "H H H H P",
    "eglCreateImageKHR": "H H H int H P",
    "eglCreatePbufferSurface": "H H H P",
    "eglCreateSyncKHR": "H H int P",
    "eglDestroyContext": "int H H",
    "eglDestroyImageKHR": "int H H",
    "eglDestroySurface": "int H H",
    "eglDestroySyncKHR": "int H H",
    "eglGetConfigAttrib": "int H H int P",
    "eglGetConfigs": "int H P int P",
    "eglGetCurrentContext": "H",
    "eglGetCurrentDisplay": "H",
    "eglGetCurrentSurface": "H int",
    "eglGetDisplayDriverConfig": "char* H",
    "eglGetDisplayDriverName": "char* H",
    "eglGetError": "int",
    "eglGetPlatformDisplayEXT": "H int H P",
    "eglInitialize": "int H P P",
    "eglMakeCurrent": "int H H H H",
    "eglQueryAPI": "int",
    "eglQueryDeviceStringEXT": "char* H int",
    "eglQueryDevicesEXT": "int int P P",
    "eglQueryDisplayAttribEXT": "int H int P",
    "eglQueryString": "char* H int",
    "eglReleaseTexImage": "int H H int",
    "eglWaitSyncKHR": "int H H int",
    "glAttachShader": "void int int",
    "glBindBuffer": "void int unsigned",
    "glBindFramebuffer": "void int unsigned",
    "glBindRenderbuffer": "void int unsigned",
    "glBindTexture": "void int unsigned",
    "glBlitFramebuffer": "void int int int int int int int int int int",
    "glClear": "void int",
    "glClearDepthf": "void float",
    "glClearStencil": "void int",
    "glCompileShader": "void int",
    "glCreateProgram": "int",
    "glCreateShader": "int int",
    "glDeleteRenderbuffers": "void int P",
    "glDeleteTextures": "void int P",
    "glDisable": "void int",
    "glDrawArrays": "void int int int",
    "glEGLImageTargetRenderbufferStorageOES": "void unsigned H H",
    "glEGLImageTargetTexStorageEXT": "void unsigned H H",
    "glEGLImageTargetTexture2DOES": "void unsigned H H",
    "glEGLImageTargetTextureStorageEXT": "void unsigned H H",
    "glFinish": "void",
    "glFlush": "void",
    "glFramebufferRenderbuffer": "void int int int unsigned",
    "glFramebufferTexture2D": "void int int int unsigned int",
    "glGenFramebuffers": "void int P",
    "glGenRenderbuffers": "void int P",
    "glGenTextures": "void int P",
    "glGetError": "int",
    "glGetIntegerv": "void int P",
    "glGetString": "char* int",
    "glGetTexLevelParameteriv": "void int int int P",
    "glIsTexture": "uint8_t unsigned",
    "glLinkProgram": "void int",
    "glPixelStorei": "void int int",
    "glReadPixels": "void int int int int int int P",
    "glRenderbufferStorage": "void int int int int",
    "glScissor": "void int int int int",
    "glShaderSource": "void int int P P",
    "glTexImage2D": "void int int int int int int int int P",
    "glTexParameteri": "void int int int",
    "glTexSubImage2D": "void int int int int int int int int P",
    "glTextureViewOES": "void unsigned int unsigned int int int int int",
    "glUseProgram": "void int",
    "glViewport": "void int int int int",
}
_SHORTHAND = {"H": "uintptr_t", "P": "void*"}


class Library:
    """Has the functions of `_SIGNATURES` as attributes."""

    def __init__(self, path: str) -> None:
        self.path = path
        try:
            self._library: Any = ffi.dlopen(path)
            self._look_up = self._library.eglGetProcAddress
            self.eglGetError()  # To look it up after a failure would clear the error.
        except (OSError, AttributeError) as cause:
            reason = str(cause).partition(".  Additionally")[0]
            raise NotInitialized(
                f"the GL driver does not load: {reason}. Install Mesa (on Debian: {PACKAGES}), "
                "or set PYEGL_HOST_EGL to a working libEGL.so.1."
            ) from None

    def __getattr__(self, name: str) -> Any:
        if name not in _SIGNATURES:
            raise AttributeError(name)
        if not (address := self.address(name)):
            raise NotInitialized(
                f"{self.path} has no driver with {name}. Install Mesa (on Debian: {PACKAGES})."
            )
        result, *parameters = (_SHORTHAND.get(word, word) for word in _SIGNATURES[name].split())
        function = ffi.cast(f"{result}(*)({', '.join(parameters) or 'void'})", address)
        setattr(self, name, function)
        return function

    def address(self, name: str) -> int:
        return int(self._look_up(name.encode()))

    def failure(self, what: str, mend: str) -> Error:
        """Turn the system EGL's error into one of ours."""
        return BY_CODE.get(self.eglGetError(), BadAlloc)(f"the GL driver refused {what}; {mend}.")

    def start_work(self, display: int) -> int:
        """Flush the current context, and give a fence for `await_work`.

        Mesa takes a pbuffer for a front buffer, and on glFlush or glFinish copies all of it to a
        place that nothing reads. A fence does not set that off.
        """
        fence = self._has_fences and self.eglCreateSyncKHR(display, EGL_SYNC_FENCE, ffi.NULL)
        if not fence:
            self.glFinish()
        else:
            self.eglClientWaitSyncKHR(display, fence, EGL_SYNC_FLUSH_COMMANDS_BIT, 0)
        return int(fence)

    def await_work(self, display: int, fence: int) -> None:
        if fence:
            self.eglClientWaitSyncKHR(display, fence, 0, EGL_FOREVER)
            self.eglDestroySyncKHR(display, fence)

    def finish(self, display: int) -> None:
        self.await_work(display, self.start_work(display))

    @cached_property
    def _has_fences(self) -> bool:
        return self.address("eglCreateSyncKHR") != 0

    def integer(self, name: int) -> int:
        value = ffi.new("int*")
        self.glGetIntegerv(name, value)
        return int(value[0])


@cache
def host() -> Library:
    return Library(host_library())


def text(pointer: Any) -> str:
    return bytes(ffi.string(pointer)).decode(errors="replace") if pointer else ""


def take_text(pointer: Any) -> str:
    """Read a string that is ours to free."""
    libc: Any = ffi.dlopen(None)
    return text(ffi.gc(pointer, libc.free))


def attribute_list(attributes: Mapping[int, int]) -> Any:
    return ffi.new("int[]", [*(item for pair in attributes.items() for item in pair), EGL_NONE])
