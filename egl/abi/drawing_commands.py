"""Every command of OpenGL and OpenGL ES that writes to a framebuffer, and so can begin a frame.
A few others are hooked too, for a front end that adds buffers to the driver's.

The keys are the values of `enum target` in c/runtime.h, which say where a command draws. Each entry
is a name without its "gl", and then the other endings that the name can have.
"""

_TABLE = {
    "BOUND_FRAMEBUFFER": """
        BlitFramebuffer,ANGLE,EXT,NV BlitFramebufferLayerEXT BlitFramebufferLayersEXT
        ClearPixelLocalStorageuiEXT
        DrawArrays,EXT DrawArraysIndirect DrawArraysInstanced,ANGLE,ARB,EXT,NV
        DrawArraysInstancedBaseInstance,EXT DrawElements DrawElementsBaseVertex,EXT,OES
        DrawElementsIndirect DrawElementsInstanced,ANGLE,ARB,EXT,NV
        DrawElementsInstancedBaseInstance,EXT DrawElementsInstancedBaseVertex,EXT,OES
        DrawElementsInstancedBaseVertexBaseInstance,EXT DrawRangeElements,EXT
        DrawRangeElementsBaseVertex,EXT,OES DrawTransformFeedback,EXT,NV,Stream,StreamInstanced
        DrawTransformFeedbackInstanced,EXT MultiDrawArrays,EXT MultiDrawElements,EXT
        MultiDrawArraysIndirect,AMD,EXT,Count,CountARB,BindlessNV,BindlessCountNV
        MultiDrawElementsIndirect,AMD,EXT,Count,CountARB,BindlessNV,BindlessCountNV
        MultiDrawElementsBaseVertex,EXT MultiModeDrawArraysIBM MultiModeDrawElementsIBM
        DrawElementArrayAPPLE DrawElementArrayATI DrawRangeElementArrayAPPLE
        DrawRangeElementArrayATI MultiDrawElementArrayAPPLE MultiDrawRangeElementArrayAPPLE
        DrawMeshArraysSUN DrawMeshTasksEXT DrawMeshTasksNV DrawMeshTasksIndirectEXT
        DrawMeshTasksIndirectNV MultiDrawMeshTasksIndirectEXT MultiDrawMeshTasksIndirectNV
        MultiDrawMeshTasksIndirectCountEXT MultiDrawMeshTasksIndirectCountNV
        DrawTexfOES DrawTexfvOES DrawTexiOES DrawTexivOES DrawTexsOES DrawTexsvOES DrawTexxOES
        DrawTexxvOES DrawTextureNV DrawVkImageNV CallCommandListNV DrawCommandsNV
        DrawCommandsAddressNV DrawCommandsStatesNV DrawCommandsStatesAddressNV
        CoverFillPathNV CoverFillPathInstancedNV CoverStrokePathNV CoverStrokePathInstancedNV
        StencilFillPathNV StencilFillPathInstancedNV StencilStrokePathNV
        StencilStrokePathInstancedNV StencilThenCoverFillPathNV StencilThenCoverFillPathInstancedNV
        StencilThenCoverStrokePathNV StencilThenCoverStrokePathInstancedNV
        EvaluateDepthValuesARB ResolveDepthValuesNV ResolveMultisampleFramebufferAPPLE
        MulticastBlitFramebufferNV""",
    "CLEAR": "Clear",
    "CLEAR_BUFFER": "ClearBufferfi ClearBufferfv ClearBufferiv ClearBufferuiv",
    "CLEAR_NAMED": """
        ClearNamedFramebufferfi ClearNamedFramebufferfv ClearNamedFramebufferiv
        ClearNamedFramebufferuiv""",
    "BLIT_NAMED": "BlitNamedFramebuffer",
    "FRAMEBUFFER_OR_LIST": """
        AccumxOES Bitmap,xOES CallList,s CopyPixels DrawPixels EvalMesh1 EvalMesh2
        Rectd,v Rectf,v Recti,v Rects,v RectxOES RectxvOES""",
    "ACCUMULATE": "Accum",
    "BEGIN": "Begin",
    "END": "End",
}

TARGETS = {
    f"gl{name}{ending}": target
    for target, entries in _TABLE.items()
    for name, *endings in (entry.split(",") for entry in entries.split())
    for ending in ("", *endings)
}
STATE_COMMANDS = {
    **dict.fromkeys(("glGetBooleanv", "glGetDoublev", "glGetFloatv", "glGetIntegerv"), "QUERY"),
    "glDrawBuffer": "SELECT_BUFFER",
    "glReadBuffer": "SELECT_BUFFER",
    "glPopAttrib": "RESTORE_STATE",
}
