add_test(NAME Installed.RunsItsFirmwareBuildsProjectsAndServesAsALibrary
    COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/install_test.py ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR})
