foreach(case
        RunLeavesStreamsAndFolderToTheProgram InstallsOnlyWhatIsMissing InstallsThroughSudo
        FailedInstallNamesTheCommand GoesOnWithoutApt FailedBuildShowsWhy SurvivesAMove
        LongSuitesRunOnRequest WarningsAreErrorsInCiOnly LintFindsEachKindOfFault
        LintJudgesEachFileOfABatchAlone LintLooksIntoAUnityBuild InstallsQtOnlyForTheWindow)
    add_test(NAME Scripts.${case} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/scripts_test.sh ${case})
    set_tests_properties(Scripts.${case} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600)
endforeach()

add_test(NAME Sources.NoTwoTypesShareAName
    COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/type_names_test.py)
