/* Draws an orange rectangle on blue. Returns 0, or the line of the first check that fails. */

#include <string.h>
#include <VG/openvg.h>
#include <VG/vgu.h>

#define CHECK(condition) if (!(condition)) return __LINE__

int draw_scene(void)
{
    const VGfloat blue[] = {0, 0, 1, 1};
    const VGubyte commands[] = {VG_MOVE_TO_ABS, VG_HLINE_TO_REL, VG_VLINE_TO_REL, VG_HLINE_TO_ABS};
    const VGshort coordinates[] = {0, 0, 20, 20, 0};
    VGfloat x, y, width, height;
    VGPaint paint = vgCreatePaint();
    VGPath path = vgCreatePath(VG_PATH_FORMAT_STANDARD, VG_PATH_DATATYPE_S_16, 0.5f, 0, 0, 0,
                               VG_PATH_CAPABILITY_ALL);

    CHECK(sizeof(VGHandle) == 4 && sizeof(VGboolean) == 4 && OPENVG_VERSION_1_1 == 2);
    CHECK(VG_sABGR_8888_PRE == 194 && VG_LCWARC_TO_REL == 25 && VGU_ARC_PIE == 0xF102);
    CHECK(path != VG_INVALID_HANDLE && !strcmp((const char *)vgGetString(VG_VERSION), "1.1"));

    vgSetfv(VG_CLEAR_COLOR, 4, blue);
    vgClear(0, 0, VG_MAXINT, VG_MAXSHORT);
    vgAppendPathData(path, 4, commands, coordinates);
    CHECK(vguRect(path, 10, 0, 10, 10) == VGU_NO_ERROR);
    vgSetColor(paint, 0xFF9900FF);
    vgSetPaint(paint, VG_FILL_PATH);
    vgTranslate(10, 5);
    vgDrawPath(path, VG_FILL_PATH);

    vgPathTransformedBounds(path, &x, &y, &width, &height);
    CHECK(x == 10 && y == 5 && width == 20 && height == 10);
    CHECK(vgGetColor(paint) == 0xFF9900FF && vgGetParameterf(path, VG_PATH_SCALE) == 0.5f);
    CHECK(vgGetError() == VG_NO_ERROR);
    return 0;
}
