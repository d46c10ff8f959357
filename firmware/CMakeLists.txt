include(${PROJECT_SOURCE_DIR}/cmake/Firmware.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/CFirmware.cmake)

add_custom_target(firmware ALL)
file(GLOB programs CONFIGURE_DEPENDS LIST_DIRECTORIES true *)
tonebench_add_folders(${programs})
