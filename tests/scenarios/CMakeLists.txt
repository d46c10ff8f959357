# Each BOARD/NAME.yaml is a test. Those whose names start with "long-" run only under
# `scripts/test --long`.
file(GLOB scenarios CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.yaml)
list(FILTER scenarios EXCLUDE REGEX "[/.]design\\.yaml$")
foreach(scenario IN LISTS scenarios)
    string(REGEX REPLACE "(.*)/(.*)\\.yaml" "Scenario.\\1.\\2" name ${scenario})
    string(REGEX REPLACE "^(.*\\.)long-" "Long\\1" name ${name})
    add_test(NAME ${name} COMMAND tonebench test --jobs 1 ${CMAKE_CURRENT_SOURCE_DIR}/${scenario})
    set_tests_properties(${name} PROPERTIES
        TIMEOUT 900
        SKIP_REGULAR_EXPRESSION "tonebench: 0 passed, 0 failed, 0 with errors")
endforeach()
