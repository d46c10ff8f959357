// Brackets a function, so that profiles and debuggers know its extent.

    .macro  function name
    .align  1
    .global \name
    .type   \name, @function
\name:
    .endm

    .macro  endfunction name
    .size   \name, . - \name
    .endm

    .macro  alias name, target
    .global \name
    .set    \name, \target
    .endm
