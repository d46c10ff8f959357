#include "sim/cpu/engine/x64/access_compiler.h"

namespace tonebench::engine::x64 {

using namespace x86;
using asmjit::Label;

void AccessCompiler::emitTransfer(size_t index, const Mem& host) {
    const Node& node = program_[index];
    const bool isLoad = node.opcode == Opcode::Load;
    const uint32_t size = sizeOf(node.immediate);
    const bool swaps = size > 1 && runtime_.core().system().bus().byteOrder() == ByteOrder::Big;
    const Gp data = isLoad ? workspace(index) : inRegister(node.b, eax);
    const Gp turned = swaps && !isLoad ? Gp(eax) : data;
    if (isLoad)
        as_.emit(size == 4 ? Inst::kIdMov : Inst::kIdMovzx, data, host);
    move(turned, data);
    if (swaps && size == 4)
        as_.bswap(turned);
    else if (swaps)
        as_.rol(turned.r16(), 8);
    if (!isLoad)
        as_.mov(host, size == 4 ? turned : size == 2 ? Gp(turned.r16()) : Gp(turned.r8()));
}

/// The rotation sends a misaligned address beyond the window's end.
Mem AccessCompiler::emitWindowCheck(const Node& node, const Label& outside) {
    const FastMap::Window& window = runtime_.core().fastMap().window();
    const uint32_t size = sizeOf(node.immediate);
    const int shift = std::countr_zero(size);
    if (node.a.isConstant) {
        as_.mov(ecx, std::rotr(node.a.number - window.base, shift));
    } else {
        as_.lea(ecx, ptr(inRegister(node.a, ecx).r64(), static_cast<int32_t>(-window.base)));
        if (shift != 0)
            as_.ror(ecx, shift);
    }
    if (node.opcode == Opcode::Store)
        as_.cmp(ecx, runtime_.stateField(&window.writable[shift], 4));
    else
        as_.cmp(ecx, window.bytes.size() >> shift);
    as_.jae(outside);
    as_.mov(rdx, asmjit::imm(window.bytes.data()));
    return ptr(rdx, rcx, shift, 0, size);
}

Mem AccessCompiler::emitLookUp(const Node& node, const Label& miss) {
    static_assert(sizeof(FastMap::Entry) == 16);
    const FastMap& map = runtime_.core().fastMap();
    const Gp address = inRegister(node.a, edx);
    as_.mov(ecx, address);
    as_.shr(ecx, map.pieceBits() - 4);
    as_.and_(ecx, (map.entryCount() - 1) << 4);
    as_.mov(eax, address);
    as_.and_(eax, static_cast<int32_t>(~lowMask(map.pieceBits()) | (sizeOf(node.immediate) - 1)));
    if (node.opcode == Opcode::Store)
        as_.or_(eax, runtime_.stateField(&map.storeTrap(), 4));
    return emitMatch(node, address, miss);
}

Mem AccessCompiler::emitSurchargedLookUp(const Node& node, const Label& miss) {
    as_.or_(eax, FastMap::kSurcharged);
    const Mem host = emitMatch(node, inRegister(node.a, edx), miss);
    as_.sub(kBudget, FastMap::surchargeOf(node.immediate));
    return host;
}

Mem AccessCompiler::emitMatch(const Node& node, const Gp& address, const Label& miss) {
    const auto entryField = [&](size_t offset, uint32_t bytes) {
        Mem field = runtime_.stateField(runtime_.core().fastMap().entries(), bytes);
        field.addOffset(static_cast<int64_t>(offset));
        field.setIndex(rcx);
        return field;
    };
    as_.cmp(eax, entryField(node.opcode == Opcode::Store ? offsetof(FastMap::Entry, writeTag)
                                                         : offsetof(FastMap::Entry, readTag),
                            4));
    as_.jne(miss);
    as_.mov(rcx, entryField(offsetof(FastMap::Entry, hostMinusGuest), 8));
    return ptr(rcx, address.r64(), 0, 0, sizeOf(node.immediate));
}

} // namespace tonebench::engine::x64
