"""Rules that stand only in an extension's own text. Each test names its extension."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from OpenGL import GLES2, GLES3

import egl
from egl.api import *
from egl.backing.swapchain import Swapchain
from support import RED, failed_with, gl, in_process

NONSENSE = 0xBAD
creating_images = pytest.mark.parametrize("create", [eglCreateImage, eglCreateImageKHR], ids=repr)


@pytest.fixture
def context(headless):
    with headless.create_context(None, 3).current() as current:
        yield current


@pytest.fixture
def driver_lacks(headless, monkeypatch):
    driver = headless._state.driver
    return lambda *names: monkeypatch.setattr(driver, "features", driver.features - set(names))


@pytest.fixture
def label_of_error():
    """Give a function that makes a wrong call, and gives the object label of its one message."""
    labels = []

    def label_of(command, *arguments):
        labels.clear()
        assert not command(*arguments)
        [label] = labels
        return label

    eglDebugMessageControlKHR(lambda *message: labels.append(message[4]))
    yield label_of
    eglDebugMessageControlKHR(None)


@pytest.mark.egl_platforms("wayland")
def test_platform_wayland_refuses_any_pixmap_surface_as_a_bad_parameter(egl_display):
    dpy, config = egl_display.handle, egl_display.configs[0]
    for create in (
        eglCreatePixmapSurface,
        eglCreatePlatformPixmapSurface,
        eglCreatePlatformPixmapSurfaceEXT,
    ):
        assert failed_with(EGL_BAD_PARAMETER, create(dpy, config.handle, NONSENSE))
        assert failed_with(EGL_BAD_PARAMETER, create(dpy, EGL_NO_CONFIG_KHR, None))
    with pytest.raises(egl.BadParameter, match=r"EGL_BAD_PARAMETER.*has no pixmaps"):
        egl_display.create_pixmap_surface(config, NONSENSE)


@pytest.mark.parametrize("value", [NONSENSE, -1, 2**63])
def test_explicit_device_takes_any_wrong_value_for_a_bad_device(value):
    found = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, None, [EGL_DEVICE_EXT, value])
    assert failed_with(EGL_BAD_DEVICE_EXT, found)


def test_device_drm_gives_a_display_for_each_master_descriptor(monkeypatch):
    device = egl.devices()[0]

    def display_for(*attributes):
        return eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device.handle, attributes)

    monkeypatch.setattr(device, "extensions", ())
    assert failed_with(EGL_BAD_ATTRIBUTE, display_for(EGL_DRM_MASTER_FD_EXT, 7))
    monkeypatch.setattr(device, "extensions", ("EGL_EXT_device_drm",))
    first, again, second = (display_for(EGL_DRM_MASTER_FD_EXT, each) for each in (7, 7, 8))
    assert first == again
    assert len({EGL_NO_DISPLAY, first, second, display_for()}) == 4
    assert eglInitialize(first) and eglTerminate(first)


def use_a_driver_that_names_no_devices():
    egl.driver.list_devices = list
    egl.driver.open_driver(None).device = None
    [device] = eglQueryDevicesEXT()
    assert eglQueryDeviceStringEXT(device, EGL_EXTENSIONS) == ""
    for platform, native in [(EGL_PLATFORM_DEVICE_EXT, device), (EGL_PLATFORM_SURFACELESS_MESA, 0)]:
        assert eglInitialize(dpy := eglGetPlatformDisplay(platform, native))
        assert eglQueryDisplayAttribEXT(dpy, EGL_DEVICE_EXT) == device


def test_device_base_has_a_device_where_the_driver_names_none():
    in_process(use_a_driver_that_names_no_devices)


def test_get_all_proc_addresses_is_offered_under_both_names(headless, driver_lacks):
    driver_lacks("EGL_KHR_get_all_proc_addresses")
    assert "EGL_KHR_client_get_all_proc_addresses" in eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS)
    assert "EGL_KHR_get_all_proc_addresses" in headless.extensions


@creating_images
def test_image_base_judges_the_target_before_it_asks_for_a_context(headless, create):
    dpy = headless.handle
    for target in (NONSENSE, EGL_NATIVE_PIXMAP_KHR):
        assert failed_with(EGL_BAD_PARAMETER, create(dpy, EGL_NO_CONTEXT, target, 1))
    assert failed_with(EGL_BAD_CONTEXT, create(dpy, EGL_NO_CONTEXT, EGL_GL_TEXTURE_2D, 1))
    assert failed_with(EGL_BAD_CONTEXT, create(dpy, NONSENSE, EGL_GL_TEXTURE_2D, 1))


@creating_images
def test_image_base_refuses_a_texture_while_a_pbuffer_is_bound_to_it(headless, context, create):
    pbuffer = headless.create_pbuffer_surface(
        headless.configs[0], 4, 4, texture_format=EGL_TEXTURE_RGB, texture_target=EGL_TEXTURE_2D
    )
    source = (headless.handle, context.handle, EGL_GL_TEXTURE_2D)
    other, bound = gl.new_texture(RED), gl.new_texture()
    pbuffer.bind_texture()
    assert failed_with(EGL_BAD_ACCESS, create(*source, bound))
    assert create(*source, other)
    GLES2.glTexImage2D(
        GLES2.GL_TEXTURE_2D, 0, GLES2.GL_RGB, 8, 8, 0, GLES2.GL_RGB, GLES2.GL_UNSIGNED_BYTE, None
    )
    assert create(*source, bound)  # Redefining the texture has released the pbuffer.


def test_gl_image_ignores_the_attributes_of_other_targets(headless, context):
    assert headless.create_image(
        context, EGL_GL_TEXTURE_2D, gl.new_texture(RED), gl_texture_zoffset=-1
    )
    GLES2.glBindRenderbuffer(GLES2.GL_RENDERBUFFER, name := int(GLES2.glGenRenderbuffers(1)))
    GLES2.glRenderbufferStorage(GLES2.GL_RENDERBUFFER, GLES3.GL_RGBA8, 4, 4)
    assert headless.create_image(context, EGL_GL_RENDERBUFFER, name, gl_texture_level=-1)


def test_gl_texture_3d_image_tells_a_wrong_offset_from_a_wrong_level(headless, context):
    target = int(GLES3.GL_TEXTURE_3D)
    GLES2.glBindTexture(target, name := int(GLES2.glGenTextures(1)))
    gl.raw("glTexStorage3D", target, 2, int(GLES3.GL_RGBA8), 2, 2, 2)

    def image_of(level, offset):
        where = [EGL_GL_TEXTURE_LEVEL, level, EGL_GL_TEXTURE_ZOFFSET, offset]
        return eglCreateImageKHR(headless.handle, context.handle, EGL_GL_TEXTURE_3D, name, where)

    assert failed_with(EGL_BAD_PARAMETER, image_of(0, 9))
    assert failed_with(EGL_BAD_MATCH, image_of(9, 1))
    assert image_of(0, 1)


@pytest.mark.parametrize("query", [eglGetSyncAttrib, eglGetSyncAttribKHR], ids=repr)
def test_reusable_sync_has_no_condition(headless, query):
    sync = headless.create_reusable_sync().handle
    assert failed_with(EGL_BAD_MATCH, query(headless.handle, sync, EGL_SYNC_CONDITION_KHR))


@pytest.mark.parametrize("create", [eglCreateSync, eglCreateSyncKHR], ids=repr)
@pytest.mark.parametrize("kind", [EGL_SYNC_FENCE_KHR, EGL_SYNC_REUSABLE_KHR], ids=hex)
def test_fence_sync_and_reusable_sync_call_an_uninitialised_display_bad(create, kind):
    display = egl.Display(initialize=False)
    assert failed_with(EGL_BAD_DISPLAY, create(display.handle, kind))


def test_fence_sync_is_not_signalled_by_its_destruction(headless, context, monkeypatch):
    fence, is_waiting, is_destroyed = headless.create_fence(), Event(), Event()

    def never_signalled(*arguments):
        is_waiting.set()
        is_destroyed.wait()
        return False

    monkeypatch.setattr(headless._state.driver, "wait_for_fence", never_signalled)
    with ThreadPoolExecutor() as pool:
        waiter = pool.submit(eglClientWaitSyncKHR, headless.handle, fence.handle, 0, 1000)
        is_waiting.wait(60)
        fence.close()
        is_destroyed.set()
        assert waiter.result() == EGL_TIMEOUT_EXPIRED_KHR


def test_lock_surface_swaps_without_a_context_heed_no_swap_interval(headless, monkeypatch):
    intervals, present = [], Swapchain.present

    def record(swapchain, buffer, interval):
        intervals.append(interval)
        present(swapchain, buffer, interval)

    monkeypatch.setattr(Swapchain, "present", record)
    config = headless.choose_config(surface_type=EGL_WINDOW_BIT | EGL_LOCK_SURFACE_BIT_KHR)
    surface = headless.create_window_surface(config, headless.open_window(4, 4, config))
    context = headless.create_context(config)
    with context.current(surface):
        assert eglSwapInterval(headless.handle, 3)
    assert eglSwapBuffers(headless.handle, surface.handle)
    with context.current(surface):
        assert eglSwapBuffers(headless.handle, surface.handle)
    surface.swap_interval = 0  # The surface's own property holds for both.
    surface.swap_buffers()
    assert intervals == [1, 3, 0]


def test_create_context_lets_opengl_3_go_without_a_surface(headless, driver_lacks):
    desktop = headless.create_context(headless.configs[0], 3, api=EGL_OPENGL_API)
    embedded = headless.create_context(headless.configs[0], 3)
    driver_lacks("EGL_KHR_surfaceless_context")
    assert failed_with(EGL_BAD_MATCH, eglMakeCurrent(headless.handle, 0, 0, embedded.handle))
    assert eglMakeCurrent(headless.handle, 0, 0, desktop.handle)


@pytest.mark.parametrize(
    "attribute",
    [
        (EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT, EGL_TRUE),
        (EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT, EGL_LOSE_CONTEXT_ON_RESET),
    ],
)
def test_create_context_robustness_alone_brings_its_attributes(headless, driver_lacks, attribute):
    driver_lacks("EGL_EXT_create_context_robustness")
    wanted = [EGL_CONTEXT_CLIENT_VERSION, 2, *attribute]
    made = eglCreateContext(headless.handle, headless.configs[0].handle, EGL_NO_CONTEXT, wanted)
    assert failed_with(EGL_BAD_ATTRIBUTE, made)


@pytest.mark.parametrize(
    ("extension", "base"),
    [
        ("EGL_KHR_wait_sync", "EGL_KHR_fence_sync"),
        ("EGL_KHR_gl_texture_2D_image", "EGL_KHR_image_base"),
        ("EGL_MESA_configless_context", "EGL_KHR_no_config_context"),
    ],
)
def test_no_extension_is_offered_without_its_base(headless, driver_lacks, extension, base):
    assert extension in headless.extensions
    driver_lacks(base)
    assert extension not in headless.extensions


def test_debug_messages_have_the_label_of_the_primary_object(headless, context, label_of_error):
    dpy, config = headless.handle, headless.configs[0]
    window = headless.open_window(4, 4, config)
    surface = headless.create_window_surface(config, window).handle
    sync = headless.create_reusable_sync().handle
    labelled = {
        EGL_OBJECT_THREAD_KHR: None,
        EGL_OBJECT_DISPLAY_KHR: dpy,
        EGL_OBJECT_CONTEXT_KHR: context.handle,
        EGL_OBJECT_SURFACE_KHR: surface,
        EGL_OBJECT_SYNC_KHR: sync,
    }
    for kind, handle in labelled.items():
        assert eglLabelObjectKHR(dpy, kind, handle, kind) == EGL_SUCCESS
    assert eglMakeCurrent(dpy, surface, surface, context.handle)
    window.close()
    for label, *call in [
        (EGL_OBJECT_THREAD_KHR, eglBindAPI, NONSENSE),
        (EGL_OBJECT_THREAD_KHR, eglGetPlatformDisplay, NONSENSE, None),
        (EGL_OBJECT_DISPLAY_KHR, eglGetConfigAttrib, dpy, config.handle, NONSENSE),
        (EGL_OBJECT_DISPLAY_KHR, eglCreateImage, dpy, context.handle, NONSENSE, 1),
        (EGL_OBJECT_CONTEXT_KHR, eglMakeCurrent, dpy, NONSENSE, NONSENSE, context.handle),
        (EGL_OBJECT_CONTEXT_KHR, eglWaitClient),
        (EGL_OBJECT_SURFACE_KHR, eglSwapInterval, dpy, "fast"),
        (EGL_OBJECT_SURFACE_KHR, eglSwapBuffersWithDamageEXT, dpy, surface, []),
        (EGL_OBJECT_SYNC_KHR, eglSignalSyncKHR, dpy, sync, NONSENSE),
        (0, eglDestroySurface, dpy, NONSENSE),
        (0, eglMakeCurrent, dpy, surface, surface, NONSENSE),
    ]:
        assert label_of_error(*call) == label, call
