# The project that `tonebench new de1soc` copies has the SDK as source.
file(GLOB template CONFIGURE_DEPENDS template/*)
tonebench_template(de1soc . ${template})
tonebench_template(de1soc sdk ${DE1SOC_SDK_FILES})
