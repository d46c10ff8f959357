// GNU's rules for what clang's generic target leaves open: small structures, narrow integers,
// va_arg, attributes, atomics and over-aligned locals.

#include "firmware/toolchain/compiler/back_end/back_end.h"
#include "firmware/toolchain/compiler/back_end/description.h"

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/InlineAsm.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/MDBuilder.h>
#include <llvm/IR/Module.h>
#include <llvm/Transforms/Utils/LowerAtomic.h>

namespace llvm {
namespace {

constexpr Align kWord = Align::Constant<4>();

/// The integer as which a structure travels, or null if it stays in memory.
Type* integerFor(Type* structure, MaybeAlign alignment, const DataLayout& layout) {
    if (structure == nullptr)
        return nullptr;
    const uint64_t size = layout.getTypeAllocSize(structure);
    const bool fits =
        size == 1 || size == 4 || size == 8 || (size == 2 && alignment.valueOrOne() >= 2);
    return fits ? Type::getIntNTy(structure->getContext(), 8 * size) : nullptr;
}

/// A function's type and attributes once its small structures are integers.
struct Signature {
    Signature(FunctionType* old, ArrayRef<Type*> arguments, AttributeList given,
              const DataLayout& layout) {
        LLVMContext& context = old->getContext();
        result = integerFor(given.getParamStructRetType(0), given.getParamAlignment(0), layout);
        changed = result != nullptr;
        SmallVector<Type*> parameters;
        SmallVector<AttributeSet> sets;
        for (unsigned n = 0; n < arguments.size(); ++n) {
            Type* integer =
                integerFor(given.getParamByValType(n), given.getParamAlignment(n), layout);
            integers.push_back(integer);
            changed = changed || integer != nullptr;
            if (n == 0 && result != nullptr)
                continue;
            if (n < old->getNumParams())
                parameters.push_back(integer != nullptr ? integer : arguments[n]);
            sets.push_back(integer != nullptr ? AttributeSet() : given.getParamAttrs(n));
        }
        type = FunctionType::get(result != nullptr ? result : old->getReturnType(), parameters,
                                 old->isVarArg());
        attributes = AttributeList::get(context, given.getFnAttrs(), given.getRetAttrs(), sets);
    }

    Type* result;
    SmallVector<Type*> integers;
    FunctionType* type;
    AttributeList attributes;
    bool changed;
};

/// Whatever their sign, bytes are returned zero-extended and halfwords sign-extended.
/// GCC's code does not always keep to that where it is against the type's sign, so then only a
/// function that is defined here is relied on.
template <typename FunctionOrCall>
void extendResult(FunctionOrCall& subject, Type* type, bool definedHere) {
    const AttributeList attributes = subject.getAttributes();
    if (!attributes.hasRetAttr(Attribute::SExt) && !attributes.hasRetAttr(Attribute::ZExt))
        return;
    subject.removeRetAttr(Attribute::SExt);
    subject.removeRetAttr(Attribute::ZExt);
    const Attribute::AttrKind extension = type->isIntegerTy(16) ? Attribute::SExt : Attribute::ZExt;
    if (definedHere || attributes.hasRetAttr(extension))
        subject.addRetAttr(extension);
}

void rewriteCall(CallInst& call, const DataLayout& layout) {
    extendResult(call, call.getType(), false);
    SmallVector<Type*> types;
    for (const Value* argument : call.args())
        types.push_back(argument->getType());
    const Signature signature(call.getFunctionType(), types, call.getAttributes(), layout);
    if (!signature.changed)
        return;
    IRBuilder<> builder(&call);
    SmallVector<Value*> arguments;
    for (unsigned n = signature.result != nullptr ? 1 : 0; n < call.arg_size(); ++n)
        arguments.push_back(signature.integers[n] == nullptr
                                ? call.getArgOperand(n)
                                : builder.CreateAlignedLoad(signature.integers[n],
                                                            call.getArgOperand(n),
                                                            call.getParamAlign(n).valueOrOne()));
    CallInst* replacement = builder.CreateCall(signature.type, call.getCalledOperand(), arguments);
    replacement->setAttributes(signature.attributes);
    if (signature.result != nullptr)
        builder.CreateAlignedStore(replacement, call.getArgOperand(0),
                                   call.getParamAlign(0).valueOrOne());
    else
        call.replaceAllUsesWith(replacement);
    call.eraseFromParent();
}

void rewriteFunction(Function& old, const DataLayout& layout) {
    extendResult(old, old.getReturnType(), !old.isDeclarationForLinker());
    const Signature signature(old.getFunctionType(), old.getFunctionType()->params(),
                              old.getAttributes(), layout);
    if (!signature.changed)
        return;
    Function* function = Function::Create(signature.type, old.getLinkage(), 0);
    old.getParent()->getFunctionList().insert(old.getIterator(), function);
    function->copyAttributesFrom(&old);
    function->setAttributes(signature.attributes);
    function->setIsNewDbgInfoFormat(old.IsNewDbgInfoFormat);
    function->copyMetadata(&old, 0);
    function->takeName(&old);
    function->splice(function->begin(), &old);
    if (!function->empty()) {
        IRBuilder<> builder(&function->front(), function->front().begin());
        const auto home = [&](Argument& argument, Type* integer) {
            AllocaInst* local = builder.CreateAlloca(integer);
            local->setAlignment(std::max(kWord, argument.getParamAlign().valueOrOne()));
            argument.replaceAllUsesWith(local);
            return local;
        };
        Value* result =
            signature.result != nullptr ? home(*old.getArg(0), signature.result) : nullptr;
        for (Argument& argument : function->args()) {
            const unsigned n = argument.getArgNo() + (result != nullptr ? 1 : 0);
            if (signature.integers[n] != nullptr)
                builder.CreateStore(&argument, home(*old.getArg(n), signature.integers[n]));
            else
                old.getArg(n)->replaceAllUsesWith(&argument);
        }
        for (BasicBlock& block : *function)
            if (Instruction* exit = block.getTerminator();
                result != nullptr && isa<ReturnInst>(exit)) {
                builder.SetInsertPoint(exit);
                builder.CreateRet(builder.CreateLoad(signature.result, result));
                exit->eraseFromParent();
            }
    }
    old.replaceAllUsesWith(function);
    old.eraseFromParent();
}

/// Like GCC, a function narrows its own arguments, so a call without a prototype still works.
void distrustCallers(Function& function) {
    if (function.isDeclaration() || function.hasLocalLinkage())
        return;
    for (Argument& argument : function.args())
        if (argument.getType()->isIntegerTy(8) || argument.getType()->isIntegerTy(16)) {
            argument.removeAttr(Attribute::SExt);
            argument.removeAttr(Attribute::ZExt);
        }
}

/// A va_list points at the next argument on the stack. clang stores each value that it fetches in
/// a temporary, which has the alignment of the C type.
void expandVaArg(VAArgInst& fetch, const DataLayout& layout) {
    IRBuilder<> builder(&fetch);
    auto* store = fetch.hasOneUse() ? dyn_cast<StoreInst>(fetch.user_back()) : nullptr;
    const Align alignment =
        store != nullptr ? store->getAlign() : layout.getABITypeAlign(fetch.getType());
    const uint64_t size = layout.getTypeAllocSize(fetch.getType());
    Value* slot = builder.CreateLoad(builder.getPtrTy(), fetch.getPointerOperand());
    builder.CreateStore(builder.CreatePtrAdd(slot, builder.getInt32(alignTo(size, kWord))),
                        fetch.getPointerOperand());
    const unsigned padding =
        size < 4 && integerFor(fetch.getType(), alignment, layout) != nullptr ? 4 - size : 0;
    Value* value = builder.CreatePtrAdd(slot, builder.getInt32(padding));
    const Align known = commonAlignment(kWord, padding);
    if (store != nullptr && fetch.getType()->isAggregateType()) {
        builder.SetInsertPoint(store);
        builder.CreateMemCpy(store->getPointerOperand(), alignment, value, known, size);
        store->eraseFromParent();
    } else {
        fetch.replaceAllUsesWith(builder.CreateAlignedLoad(fetch.getType(), value, known));
    }
    fetch.eraseFromParent();
}

/// The stack is aligned to a word only, so a local that wants more gets slack to move in.
void alignByHand(AllocaInst& local, const DataLayout& layout) {
    IRBuilder<> builder(&local);
    const uint32_t slack = local.getAlign().value() - 1;
    Value* bytes =
        builder.CreateMul(builder.CreateZExtOrTrunc(local.getArraySize(), builder.getInt32Ty()),
                          builder.getInt32(layout.getTypeAllocSize(local.getAllocatedType())));
    AllocaInst* room = builder.CreateAlloca(builder.getInt8Ty(),
                                            builder.CreateAdd(bytes, builder.getInt32(slack)));
    room->setAlignment(kWord);
    Value* skip = builder.CreateAnd(
        builder.CreateNeg(builder.CreatePtrToInt(room, builder.getInt32Ty())), slack);
    for (User* user : make_early_inc_range(local.users()))
        if (cast<Instruction>(user)->isLifetimeStartOrEnd())
            cast<Instruction>(user)->eraseFromParent();
    local.replaceAllUsesWith(builder.CreatePtrAdd(room, skip));
    local.eraseFromParent();
}

/// With one core, whatever is done with interrupts masked is atomic.
void maskInterruptsAround(Instruction& atomic) {
    IRBuilder<> builder(&atomic);
    Type* word = builder.getInt32Ty();
    Value* status = builder.CreateCall(InlineAsm::get(
        FunctionType::get(word, false), "mfsr\t$0, 0\n\tssrf\t16", "=r,~{memory}", true));
    builder.SetInsertPoint(atomic.getNextNode());
    builder.CreateCall(InlineAsm::get(FunctionType::get(builder.getVoidTy(), word, false),
                                      "mtsr\t0, $0", "r,~{memory}", true),
                       status);
    if (auto* update = dyn_cast<AtomicRMWInst>(&atomic))
        lowerAtomicRMWInst(update);
    else if (auto* exchange = dyn_cast<AtomicCmpXchgInst>(&atomic))
        lowerAtomicCmpXchgInst(exchange);
    else if (auto* load = dyn_cast<LoadInst>(&atomic))
        load->setAtomic(AtomicOrdering::NotAtomic);
    else if (auto* store = dyn_cast<StoreInst>(&atomic))
        store->setAtomic(AtomicOrdering::NotAtomic);
    else
        atomic.eraseFromParent();
}

/// clang lets a bit field alias anything, so each write to a peripheral would make the code load
/// all its variables again. GCC does not, and here neither do volatile ones.
void typeBitFields(Function& function) {
    MDBuilder types(function.getContext());
    MDNode* anything = types.createTBAAScalarTypeNode("omnipotent char",
                                                      types.createTBAARoot("Simple C/C++ TBAA"));
    MDNode* field = types.createTBAAScalarTypeNode("volatile bit field", anything);
    for (Instruction& access : instructions(function))
        if (isa<LoadInst, StoreInst>(access) && access.isVolatile() &&
            getLoadStoreType(&access)->isIntegerTy() && !access.hasMetadata(LLVMContext::MD_tbaa))
            access.setMetadata(LLVMContext::MD_tbaa,
                               types.createTBAAStructTagNode(field, field, 0));
}

/// The front end's marks arrive as annotations, "name" or "name=value".
void applyMarks(Module& module) {
    GlobalVariable* annotations = module.getNamedGlobal("llvm.global.annotations");
    if (annotations == nullptr)
        return;
    for (const Value* operand : annotations->getInitializer()->operand_values()) {
        const auto* entry = cast<Constant>(operand);
        const auto* text = dyn_cast<ConstantDataArray>(
            cast<GlobalVariable>(entry->getOperand(1))->getInitializer());
        auto* function = dyn_cast<Function>(entry->getOperand(0));
        if (function == nullptr || text == nullptr)
            continue;
        const auto [name, value] = text->getAsCString().split('=');
        if (name == tonebench::compiler::kInterruptMark ||
            name == tonebench::compiler::kNakedMark) {
            function->addFnAttr(name, value);
            function->removeFnAttr(Attribute::AlwaysInline);
            function->addFnAttr(Attribute::NoInline);
        }
    }
    annotations->eraseFromParent();
}

} // namespace

void Avr32::applyConventions(Module& module) {
    const DataLayout& layout = module.getDataLayout();
    applyMarks(module);
    for (Function& function : make_early_inc_range(module)) {
        distrustCallers(function);
        if (!function.isIntrinsic())
            rewriteFunction(function, layout);
    }
    for (Function& function : module) {
        typeBitFields(function);
        // Rewriting one instruction may remove others.
        SmallVector<WeakVH> pending;
        for (Instruction& instruction : instructions(function))
            if (isa<CallInst, VAArgInst, AllocaInst>(instruction) || instruction.isAtomic())
                pending.emplace_back(&instruction);
        for (Value* value : pending) {
            if (value == nullptr)
                continue;
            if (auto* call = dyn_cast<CallInst>(value))
                rewriteCall(*call, layout);
            else if (auto* fetch = dyn_cast<VAArgInst>(value))
                expandVaArg(*fetch, layout);
            else if (auto* local = dyn_cast<AllocaInst>(value); local == nullptr)
                maskInterruptsAround(*cast<Instruction>(value));
            else if (local->getAlign() > kWord)
                alignByHand(*local, layout);
        }
    }
}

} // namespace llvm
