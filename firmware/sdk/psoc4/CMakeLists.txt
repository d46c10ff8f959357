# The project that `tonebench new psoc4` copies. It has the SDK and the kernel as source.
file(GLOB template CONFIGURE_DEPENDS template/*)
tonebench_template(psoc4 . ${template})
tonebench_template(psoc4 sdk ${PSOC4_SDK_FILES})
tonebench_template(psoc4 rtos ${RTOS_FILES})
