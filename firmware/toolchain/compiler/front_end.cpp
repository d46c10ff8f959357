// Teaches clang the AVR32: its types, macros, attributes and assembly constraints.

#include "firmware/toolchain/compiler/front_end.h"

#include "firmware/toolchain/compiler/back_end/back_end.h"
#include "firmware/toolchain/compiler/gcc_habits.h"
#include "firmware/toolchain/compiler/predefined.h"
#include "firmware/toolchain/compiler/source_files.h"

#include <clang/AST/Attr.h>
#include <clang/Basic/Builtins.h>
#include <clang/Basic/MacroBuilder.h>
#include <clang/Basic/TargetInfo.h>
#include <clang/Driver/Compilation.h>
#include <clang/Driver/Driver.h>
#include <clang/Driver/Options.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/FrontendAction.h>
#include <clang/Frontend/TextDiagnosticPrinter.h>
#include <clang/FrontendTool/Utils.h>
#include <clang/Lex/HeaderSearchOptions.h>
#include <clang/Lex/Preprocessor.h>
#include <clang/Sema/ParsedAttr.h>

namespace tonebench::compiler {
namespace {

using namespace clang;

class Avr32Target final : public TargetInfo {
public:
    /// Only a copy can get at the private parts that clang sets in targets of its own.
    explicit Avr32Target(const TargetInfo& generic) : TargetInfo(generic) {
        resetDataLayout(kDataLayout);
        BigEndian = true;
        TLSSupported = false;
        LongLongAlign = DoubleAlign = LongDoubleAlign = SuitableAlign = 32;
        DefaultAlignForAttributeAligned = MaxVectorAlign = 32;
        MaxAtomicInlineWidth = MaxAtomicPromoteWidth = 64;
        SizeType = UnsignedLong;
        PtrDiffType = IntPtrType = SignedLong;
        WIntType = UnsignedInt;
    }

    /// With this name clang makes a volatile bit field as wide as its type, as peripherals need.
    StringRef getABI() const override { return "aapcs"; }

    void getTargetDefines(const LangOptions&, MacroBuilder& macros) const override {
        macros.append(kPredefined);
    }
    ArrayRef<Builtin::Info> getTargetBuiltins() const override { return {}; }
    BuiltinVaListKind getBuiltinVaListKind() const override { return VoidPtrBuiltinVaList; }
    bool isCLZForZeroUndef() const override { return false; }
    bool hasBitIntType() const override { return true; }
    std::string_view getClobbers() const override { return ""; }

    ArrayRef<const char*> getGCCRegNames() const override {
        static constexpr const char* kNames[] = {"r0", "r1", "r2",  "r3",  "r4",  "r5", "r6", "r7",
                                                 "r8", "r9", "r10", "r11", "r12", "sp", "lr", "pc"};
        return kNames;
    }

    ArrayRef<GCCRegAlias> getGCCRegAliases() const override {
        static constexpr GCCRegAlias kAliases[] = {
            {{"r13"}, "sp"}, {{"r14"}, "lr"}, {{"r15"}, "pc"}};
        return kAliases;
    }

    /// The allocator cannot be kept off any other register.
    bool validateGlobalRegisterVariable(StringRef name, unsigned bits,
                                        bool& wrongSize) const override {
        wrongSize = bits != 32;
        return name == "sp";
    }

    bool validateAsmConstraint(const char*& name, ConstraintInfo& info) const override {
        const size_t length = constraintLength(name);
        if (length != 0 && isMemory(*name))
            info.setAllowsMemory();
        name += length != 0 ? length - 1 : 0;
        return length != 0;
    }

    std::string convertConstraint(const char*& name) const override {
        const std::string constraint(name, constraintLength(name));
        if (constraint.empty())
            return TargetInfo::convertConstraint(name);
        name += constraint.size() - 1;
        if (isMemory(constraint[0]))
            return "m";
        return constraint.size() == 1 ? "i" : "@4" + constraint;
    }

private:
    static bool isMemory(char letter) { return StringRef("RQ").contains(letter); }

    /// Of one of avr32-gcc's own constraints, such as Ks21 or RKu00; zero if it is none.
    static size_t constraintLength(StringRef text) {
        const bool displaced = text.consume_front("R");
        if (text.size() >= 4 && StringRef("KI").contains(text[0]) &&
            StringRef("suSU").contains(text[1]) && llvm::isDigit(text[2]) && llvm::isDigit(text[3]))
            return displaced ? 5 : 4;
        return !displaced && !text.empty() && StringRef("JLMNOQ").contains(text[0]) ? 1 : 0;
    }
};

// clang reserves `interrupt` for its own targets, and allows no C in a `naked` function. So the two
// are renamed on their way to the parser, and reach the back end as annotations.
constexpr const char* kInterrupt = "avr32_interrupt";
constexpr const char* kNaked = "avr32_naked";

class AttributeRenamer {
public:
    explicit AttributeRenamer(Preprocessor& preprocessor) : preprocessor_(preprocessor) {}

    void operator()(const Token& token) {
        constexpr int kListDepth = 2;
        if (token.is(tok::kw___attribute))
            depth_ = 0;
        else if (depth_ < 0)
            return;
        else if (token.is(tok::l_paren))
            ++depth_;
        else if (token.is(tok::r_paren))
            depth_ = depth_ == 1 ? -1 : depth_ - 1;
        else if (token.is(tok::identifier) && depth_ == kListDepth)
            rename(const_cast<Token&>(token));
    }

private:
    void rename(Token& token) const {
        const StringRef name = token.getIdentifierInfo()->getName().trim('_');
        if (name == "interrupt" || name == "isr" || name == "naked")
            token.setIdentifierInfo(
                preprocessor_.getIdentifierInfo(name == "naked" ? kNaked : kInterrupt));
    }

    Preprocessor& preprocessor_;
    /// Parentheses open since `__attribute__`, or -1 outside it.
    int depth_ = -1;
};

struct FunctionAttributes final : ParsedAttrInfo {
    FunctionAttributes() {
        static constexpr Spelling kSpellings[] = {{ParsedAttr::AS_GNU, kInterrupt},
                                                  {ParsedAttr::AS_GNU, kNaked}};
        Spellings = kSpellings;
        OptArgs = 1;
    }

    AttrHandling handleDeclAttribute(Sema&, Decl* declaration,
                                     const ParsedAttr& attribute) const override {
        ASTContext& context = declaration->getASTContext();
        std::string mark = kNakedMark;
        if (attribute.getAttrName()->getName() == kInterrupt) {
            std::string shadowed = "none";
            if (attribute.getNumArgs() > 0) {
                const auto* text = attribute.isArgExpr(0)
                                       ? dyn_cast<StringLiteral>(attribute.getArgAsExpr(0))
                                       : nullptr;
                shadowed = text != nullptr ? text->getBytes().lower() : "";
            }
            if (shadowed != "none" && shadowed != "half" && shadowed != "full") {
                DiagnosticsEngine& diagnostics = context.getDiagnostics();
                diagnostics.Report(
                    attribute.getLoc(),
                    diagnostics.getCustomDiagID(
                        DiagnosticsEngine::Error,
                        R"('interrupt' takes the registers that are shadowed: "none", "half" or "full")"));
                return AttributeNotApplied;
            }
            mark = kInterruptMark + ("=" + shadowed);
        }
        if (isa<FunctionDecl>(declaration))
            declaration->addAttr(
                AnnotateAttr::Create(context, mark, nullptr, 0, attribute.getRange()));
        return AttributeApplied;
    }
};

/// Lets clang's driver turn a command line into the compiler's own settings.
bool configure(CompilerInvocation& invocation, const std::vector<std::string>& arguments) {
    std::vector<const char*> words = {TONEBENCH_CLANG, "--no-default-config"};
    for (const std::string& argument : arguments)
        words.push_back(argument.c_str());
    const IntrusiveRefCntPtr<DiagnosticOptions> options =
        CreateAndPopulateDiagOpts(words).release();
    TextDiagnosticPrinter printer(llvm::errs(), options.get());
    printer.setPrefix(kProgramName);
    const auto diagnostics = CompilerInstance::createDiagnostics(options.get(), &printer, false);
    // With the back end's whole triple, it would look for Native Client's libraries.
    driver::Driver driver(TONEBENCH_CLANG, llvm::Triple(kTriple).getArchName(), *diagnostics);
    const std::unique_ptr<driver::Compilation> compilation(driver.BuildCompilation(words));
    if (!compilation || diagnostics->hasErrorOccurred() || compilation->getJobs().empty())
        return false;
    const ArrayRef<const char*> settings = compilation->getJobs().begin()->getArguments();
    return CompilerInvocation::CreateFromArgs(invocation, settings.drop_front(), *diagnostics);
}

} // namespace

bool clangKnows(const std::string& option) {
    unsigned missingIndex = 0;
    unsigned missingCount = 0;
    const llvm::opt::InputArgList parsed =
        driver::getDriverOptTable().ParseArgs(option.c_str(), missingIndex, missingCount,
                                              llvm::opt::Visibility(driver::options::ClangOption));
    return llvm::none_of(parsed, [](const llvm::opt::Arg* argument) {
        return argument->getOption().matches(driver::options::OPT_UNKNOWN) ||
               argument->getOption().hasFlag(driver::options::Unsupported);
    });
}

bool runClang(const std::vector<std::string>& arguments, const std::string& divertTo) {
    static const ParsedAttrInfoRegistry::Add<FunctionAttributes> attributes("avr32", "");
    registerBackEnd();

    CompilerInstance compiler;
    if (!configure(compiler.getInvocation(), arguments))
        return false;
    if (!divertTo.empty())
        compiler.getFrontendOpts().OutputFile = divertTo;
    if (HeaderSearchOptions& search = compiler.getHeaderSearchOpts(); search.UseBuiltinIncludes)
        search.AddPath(search.ResourceDir + "/include", frontend::System, false, true);
    compiler.getLangOpts().NoMathBuiltin = false; // the generic target's default
    compiler.getTargetOpts().Triple = kTriple;
    compiler.createDiagnostics();
    compiler.createFileManager(sourceFiles());
    if (!compiler.createTarget())
        return false;
    compiler.setTarget(new Avr32Target(compiler.getTarget()));

    // CompilerInstance::ExecuteAction would put the generic target back.
    std::unique_ptr<FrontendAction> action = CreateFrontendAction(compiler);
    const bool parses = action && !action->usesPreprocessorOnly();
    if (parses)
        action = withMathsInInitializers(std::move(action));
    if (!action || !action->BeginSourceFile(compiler, compiler.getFrontendOpts().Inputs.front()))
        return false;
    if (parses) {
        compiler.getPreprocessor().setTokenWatcher(
            [rename = AttributeRenamer(compiler.getPreprocessor()),
             release = NameReleaser(compiler.getASTContext())](const Token& token) mutable {
                rename(token);
                release(token);
            });
    }
    llvm::consumeError(action->Execute());
    action->EndSourceFile();
    return compiler.getDiagnosticClient().getNumErrors() == 0;
}

} // namespace tonebench::compiler
