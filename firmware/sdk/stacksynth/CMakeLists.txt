# Lays out the project that `tonebench new stacksynth` copies. It has the SDK and the kernel as source.
set(project share/tonebench/sdk/stacksynth/template)
file(GLOB template CONFIGURE_DEPENDS template/*)

function(add_to_template folder)
    foreach(file IN LISTS ARGN)
        cmake_path(GET file FILENAME name)
        configure_file(${file} ${PROJECT_BINARY_DIR}/${project}/${folder}/${name} COPYONLY)
    endforeach()
    install(FILES ${ARGN} DESTINATION ${project}/${folder})
endfunction()

add_to_template(. ${template})
add_to_template(sdk ${STACKSYNTH_SDK_FILES})
add_to_template(rtos ${RTOS_FILES})
