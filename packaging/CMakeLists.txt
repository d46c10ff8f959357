include(CMakePackageConfigHelpers)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

# For the desktop and the shell.
add_custom_command(OUTPUT tonebench.1
    COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/write_man_page.py
        $<TARGET_FILE:tonebench> tonebench.1
    DEPENDS tonebench write_man_page.py
    VERBATIM)
add_custom_target(man_page ALL DEPENDS tonebench.1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/tonebench.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES tonebench.bash RENAME tonebench
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
if(TONEBENCH_GUI)
    install(FILES tonebench.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
    install(FILES tonebench.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
endif()
set(manual ${CMAKE_INSTALL_DATADIR}/doc/tonebench)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${manual})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${manual})

# The simulator as a CMake package.
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/Tonebench)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/sim ${PROJECT_SOURCE_DIR}/boards
    DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/tonebench COMPONENT Library
    FILES_MATCHING PATTERN *.h PATTERN *.inc)
install(EXPORT tonebench NAMESPACE tonebench:: FILE TonebenchTargets.cmake
    DESTINATION ${package} COMPONENT Library)
configure_package_config_file(TonebenchConfig.cmake.in TonebenchConfig.cmake
    INSTALL_DESTINATION ${package})
write_basic_package_version_file(TonebenchConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/TonebenchConfig.cmake
    ${CMAKE_CURRENT_BINARY_DIR}/TonebenchConfigVersion.cmake
    DESTINATION ${package} COMPONENT Library)

# The Debian package holds all but that library.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME tonebench)
set(CPACK_PACKAGE_CONTACT "Tonebench maintainers")
set(CPACK_PACKAGE_DESCRIPTION "Load the image that you would flash, click the board's switches, hear it
live, and read in the timing graphs why a sample was late.")
set(CPACK_COMPONENTS_ALL Unspecified)
set(CPACK_COMPONENTS_GROUPING ALL_COMPONENTS_IN_ONE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS clang-19)
if(TONEBENCH_GUI)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", qt6-qpa-plugins, fonts-dejavu-core")
endif()
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "make, gcc-arm-none-eabi, libnewlib-arm-none-eabi, verilator, g++")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gdb-multiarch, gtkwave")
set(CPACK_STRIP_FILES ON)
include(CPack)
