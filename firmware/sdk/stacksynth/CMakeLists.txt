# Lays out the project that `tonebench new stacksynth` copies. It has the SDK and the kernel as source.
file(GLOB template CONFIGURE_DEPENDS template/*)
tonebench_template(stacksynth . ${template})
tonebench_template(stacksynth sdk ${STACKSYNTH_SDK_FILES})
tonebench_template(stacksynth rtos ${RTOS_FILES})
