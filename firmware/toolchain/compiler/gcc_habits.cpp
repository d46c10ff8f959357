#include "firmware/toolchain/compiler/gcc_habits.h"

#include <clang/AST/ASTContext.h>
#include <clang/AST/DeclContextInternals.h>
#include <clang/AST/Expr.h>
#include <clang/Basic/Builtins.h>
#include <clang/Basic/DiagnosticSema.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/MultiplexConsumer.h>
#include <clang/Lex/Token.h>

#include <cmath>

namespace tonebench::compiler {
namespace {

using namespace clang;

/// NaN for a function that is not known.
double evaluate(StringRef name, ArrayRef<double> arguments) {
    static const llvm::StringMap<double (*)(double)> kOfOne = {
        {"sin", sin},   {"cos", cos},     {"tan", tan},   {"asin", asin},   {"acos", acos},
        {"atan", atan}, {"sinh", sinh},   {"cosh", cosh}, {"tanh", tanh},   {"exp", exp},
        {"exp2", exp2}, {"log", log},     {"log2", log2}, {"log10", log10}, {"sqrt", sqrt},
        {"cbrt", cbrt}, {"floor", floor}, {"ceil", ceil}, {"round", round}, {"trunc", trunc},
        {"fabs", fabs}};
    static const llvm::StringMap<double (*)(double, double)> kOfTwo = {
        {"pow", pow}, {"atan2", atan2}, {"fmod", fmod}, {"hypot", hypot}};
    name.consume_front("__builtin_");
    name.consume_back("f");
    if (const auto function = kOfOne.lookup(name); function != nullptr && arguments.size() == 1)
        return function(arguments[0]);
    if (const auto function = kOfTwo.lookup(name); function != nullptr && arguments.size() == 2)
        return function(arguments[0], arguments[1]);
    return NAN;
}

/// The expression, with a number for each mathematical call on constants.
Stmt* folded(Stmt* expression, const ASTContext& context) {
    if (expression == nullptr)
        return nullptr;
    for (Stmt*& child : expression->children())
        child = folded(child, context);
    const auto* call = dyn_cast<CallExpr>(expression);
    if (call == nullptr || call->getBuiltinCallee() == 0 || !call->getType()->isRealFloatingType())
        return expression;
    std::vector<double> arguments;
    for (const Expr* argument : call->arguments()) {
        llvm::APFloat value(0.0);
        if (!argument->EvaluateAsFloat(value, context))
            return expression;
        arguments.push_back(value.convertToDouble());
    }
    llvm::APFloat result(evaluate(call->getDirectCallee()->getName(), arguments));
    if (!result.isFinite())
        return expression;
    bool inexact = false;
    result.convert(context.getFloatTypeSemantics(call->getType()),
                   llvm::APFloat::rmNearestTiesToEven, &inexact);
    return FloatingLiteral::Create(context, result, !inexact, call->getType(), call->getExprLoc());
}

/// Holds back clang's complaints about initializers until a declaration is complete. Those that
/// folding does not answer are then passed on.
class InitializerFolder final : public ASTConsumer, public DiagnosticConsumer {
public:
    explicit InitializerFolder(CompilerInstance& compiler)
        : context_(compiler.getASTContext()), engine_(compiler.getDiagnostics()),
          printer_(engine_.takeClient()) {
        engine_.setClient(this, false);
    }
    ~InitializerFolder() override { engine_.setClient(printer_.release(), true); }

    void EndSourceFile() override { printer_->EndSourceFile(); }

    void HandleDiagnostic(DiagnosticsEngine::Level level, const Diagnostic& diagnostic) override {
        if (holding_ && diagnostic.getID() == diag::err_init_element_not_constant)
            held_.push_back(diagnostic.getLocation());
        else
            printer_->HandleDiagnostic(level, diagnostic);
    }

    bool HandleTopLevelDecl(DeclGroupRef group) override {
        if (held_.empty())
            return true;
        for (Decl* declaration : group) {
            fold(declaration);
            if (const auto* function = dyn_cast<FunctionDecl>(declaration))
                for (Decl* local : function->decls())
                    fold(local);
        }
        if (printer_->getNumErrors() == 0)
            engine_.Reset(true); // Or no code would be generated.
        passOn();
        return true;
    }

    void HandleTranslationUnit(ASTContext&) override { passOn(); }

private:
    void fold(Decl* declaration) {
        auto* variable = dyn_cast<VarDecl>(declaration);
        const Expr* culprit = nullptr;
        if (variable == nullptr || !variable->hasGlobalStorage() || !variable->hasInit() ||
            variable->getInit()->containsErrors() ||
            variable->getInit()->isConstantInitializer(context_, false, &culprit))
            return;
        variable->setInit(cast<Expr>(folded(variable->getInit(), context_)));
        if (variable->getInit()->isConstantInitializer(context_, false))
            std::erase(held_, culprit->getExprLoc());
    }

    void passOn() {
        holding_ = false;
        for (const SourceLocation place : std::exchange(held_, {}))
            engine_.Report(place, diag::err_init_element_not_constant);
        holding_ = true;
    }

    ASTContext& context_;
    DiagnosticsEngine& engine_;
    std::unique_ptr<DiagnosticConsumer> printer_;
    std::vector<SourceLocation> held_;
    bool holding_ = true;
};

class FoldingAction final : public WrapperFrontendAction {
public:
    using WrapperFrontendAction::WrapperFrontendAction;

    std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance& compiler,
                                                   StringRef file) override {
        auto generator = WrapperFrontendAction::CreateASTConsumer(compiler, file);
        if (!generator)
            return nullptr;
        compiler.getFrontendOpts().DisableFree = false; // The folder must give the printer back.
        std::vector<std::unique_ptr<ASTConsumer>> consumers;
        consumers.push_back(std::make_unique<InitializerFolder>(compiler));
        consumers.push_back(std::move(generator));
        return std::make_unique<MultiplexConsumer>(std::move(consumers));
    }
};

} // namespace

void NameReleaser::operator()(const Token& token) {
    if (token.isOneOf(tok::l_brace, tok::l_paren))
        ++openBrackets_;
    else if (token.isOneOf(tok::r_brace, tok::r_paren))
        --openBrackets_;
    else if (afterVoid_ && token.is(tok::identifier))
        releaseImplicitFunction(token);
    else if (lastName_ != nullptr && openBrackets_ == 0 &&
             token.isOneOf(tok::semi, tok::comma, tok::equal, tok::l_square))
        releaseLibraryName();
    afterVoid_ = token.is(tok::kw_void) || (afterVoid_ && token.is(tok::kw_inline));
    lastName_ = token.is(tok::identifier) ? token.getIdentifierInfo() : nullptr;
}

void NameReleaser::releaseImplicitFunction(const Token& name) const {
    // Declarations that have gone out of scope with their block are remembered here.
    DeclContext& remembered = *context_.getExternCContextDecl();
    const auto* earlier = remembered.lookup(name.getIdentifierInfo()).find_first<FunctionDecl>();
    if (earlier == nullptr || !earlier->isImplicit() || earlier->getBuiltinID() != 0)
        return;
    remembered.getLookupPtr()->erase(name.getIdentifierInfo());
    DiagnosticsEngine& engine = context_.getDiagnostics();
    if (engine.getIgnoreAllWarnings())
        return;
    engine.Report(name.getLocation(),
                  engine.getCustomDiagID(DiagnosticsEngine::Warning,
                                         "%0 was called before this declaration, as if it returned "
                                         "'int'; declare it above its first call"))
        << earlier;
}

void NameReleaser::releaseLibraryName() const {
    const unsigned builtin = lastName_->getBuiltinID();
    const bool declared = lastName_->getFETokenInfo() != nullptr;
    if (builtin != 0 && !declared && context_.BuiltinInfo.isPredefinedLibFunction(builtin))
        lastName_->clearBuiltinID();
}

std::unique_ptr<FrontendAction> withMathsInInitializers(std::unique_ptr<FrontendAction> action) {
    return std::make_unique<FoldingAction>(std::move(action));
}

} // namespace tonebench::compiler
