// What avr32-gcc lets pass, and clang has no option for.

#pragma once

#include <clang/Frontend/FrontendAction.h>

namespace tonebench::compiler {

/// Watches the tokens on their way to the parser, and lets a declaration take over a name that only
/// clang itself has declared: a `void` function that was called before it was declared, or a
/// variable named like a library function, such as `index`, whose header is not included.
class NameReleaser {
public:
    explicit NameReleaser(clang::ASTContext& context) : context_(context) {}

    void operator()(const clang::Token& token);

private:
    void releaseImplicitFunction(const clang::Token& name) const;
    void releaseLibraryName() const;

    clang::ASTContext& context_;
    /// The previous token's, if that was an identifier.
    clang::IdentifierInfo* lastName_ = nullptr;
    bool afterVoid_ = false;
    int openBrackets_ = 0;
};

/// Makes calls such as `pow(2, 1 / 12.0)` constants in the initializers of static variables.
std::unique_ptr<clang::FrontendAction>
withMathsInInitializers(std::unique_ptr<clang::FrontendAction> action);

} // namespace tonebench::compiler
