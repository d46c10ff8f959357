#include "sim/devices/de1soc/gic.h"

#include "sim/kernel/bits.h"

#include <bit>

namespace tonebench::de1soc {

namespace {

enum DistributorOffset : uint32_t {
    ICDDCR = 0x000,
    ICDICTR = 0x004,
    ICDIIDR = 0x008,
    ICDISR = 0x080,
    ICDISER = 0x100,
    ICDICER = 0x180,
    ICDISPR = 0x200,
    ICDICPR = 0x280,
    ICDABR = 0x300,
    ICDIPR = 0x400,
    ICDIPTR = 0x800,
    ICDICFR = 0xc00,
    ICDSGIR = 0xf00,
};

enum InterfaceOffset : uint32_t {
    ICCICR = 0x00,
    ICCPMR = 0x04,
    ICCBPR = 0x08,
    ICCIAR = 0x0c,
    ICCEOIR = 0x10,
    ICCRPR = 0x14,
    ICCHPIR = 0x18,
    ICCABPR = 0x1c,
    ICCIDR = 0xfc,
};

constexpr uint32_t kWords = Gic::kIds / 32;

const RegisterTable& distributorRegisters() {
    static const RegisterTable table{
        {{"ICDDCR", ICDDCR, kReadWrite, 0, "ENABLE:0 ENABLE_NS:1"}},
        {{"ICDICTR", ICDICTR, kReadOnly, 0xfc20 | (kWords - 1), "LINES:4-0 CPUS:7-5"}},
        {{"ICDIIDR", ICDIIDR, kReadOnly, 0x0102043b}},
        {{"ICDISR", ICDISR}, kWords},
        {{"ICDISER", ICDISER}, kWords},
        {{"ICDICER", ICDICER}, kWords},
        {{"ICDISPR", ICDISPR}, kWords},
        {{"ICDICPR", ICDICPR}, kWords},
        {{"ICDABR", ICDABR, kReadOnly}, kWords},
        {{"ICDIPR", ICDIPR}, Gic::kIds / 4},
        {{"ICDIPTR", ICDIPTR}, Gic::kIds / 4},
        {{"ICDICFR", ICDICFR}, Gic::kIds / 16},
        {{"ICDSGIR", ICDSGIR, kWriteOnly, 0, "ID:3-0 TARGETS:23-16 FILTER:25-24"}},
    };
    return table;
}

constexpr uint32_t kLeastBinaryPoint = 2;

constexpr Register kInterfaceRegisters[] = {
    {"ICCICR", ICCICR, kReadWrite, 0, "ENABLE:0 ENABLE_NS:1 ACK:2 FIQ:3 SBPR:4"},
    {"ICCPMR", ICCPMR, kReadWrite, 0, "PRIORITY:7-0"},
    {"ICCBPR", ICCBPR, kReadWrite, kLeastBinaryPoint, "POINT:2-0"},
    {"ICCIAR", ICCIAR, kReadOnly, Gic::kSpurious, "ID:9-0"},
    {"ICCEOIR", ICCEOIR, kWriteOnly, 0, "ID:9-0"},
    {"ICCRPR", ICCRPR, kReadOnly, 0xff, "PRIORITY:7-0"},
    {"ICCHPIR", ICCHPIR, kReadOnly, Gic::kSpurious, "ID:9-0"},
    {"ICCABPR", ICCABPR, kNotModelled, 3},
    {"ICCIDR", ICCIDR, kReadOnly, 0x3901243b},
};

/// The Cortex-A9 has five bits of priority.
constexpr uint32_t kPriorityBits = 0xf8;
constexpr uint32_t kIdlePriority = 0xff;
constexpr uint32_t kUseFiq = 1U << 3;
/// IDs 0 to 15 come from software and are always enabled. Up to 31 they are the core's own.
constexpr uint32_t kSoftwareIds = 0xffff;
constexpr unsigned kFirstSharedId = 32;
constexpr uint32_t kPrivateEdges = kSoftwareIds | 1U << 27 | 1U << 29 | 1U << 30;

template <typename Bits>
bool has(const Bits& bits, unsigned id) {
    return bitIsSet(bits[id / 32], id % 32);
}

template <typename Bits>
void put(Bits& bits, unsigned id, bool value) {
    bits[id / 32] = (bits[id / 32] & ~(1U << id % 32)) | uint32_t{value} << id % 32;
}

} // namespace

Gic::Gic(System& system, std::function<void(Request)> onRequest)
    : Unit(system, "GIC", distributorRegisters().rows()),
      cpu_(system, *this, std::move(onRequest)) {
    keep(state_);
    sources_.fill(system.addInterruptSource("software"));
}

InterruptLine Gic::line(unsigned id, std::string name) {
    sources_.at(id) = system().addInterruptSource(std::move(name));
    return {*this, id};
}

void Gic::reset() {
    state_ = {.lines = state_.lines};
    state_.enabled[0] = kSoftwareIds;
    state_.edgeTriggered[0] = kPrivateEdges;
    state_.forUs[0] = ~0U;
    cpu_.update();
}

void Gic::setLine(unsigned id, bool raised) {
    if (has(state_.lines, id) == raised)
        return;
    put(state_.lines, id, raised);
    if (raised && has(state_.edgeTriggered, id))
        put(state_.latched, id, true);
    system().monitor().interruptLineChanged(system().now(), sources_[id], raised);
    if (has(state_.enabled, id) && !has(state_.active, id))
        cpu_.update();
}

uint32_t Gic::pending(size_t word) const {
    return state_.latched[word] | (state_.lines[word] & ~state_.edgeTriggered[word]);
}

/// Of equal priorities, the lowest ID wins.
unsigned Gic::highestPending() const {
    unsigned best = kSpurious;
    for (size_t word = 0; word < kWords && state_.control != 0; ++word) {
        uint32_t ready = state_.enabled[word] & state_.forUs[word];
        if (ready == 0)
            continue;
        for (ready &= pending(word) & ~state_.active[word]; ready != 0; ready &= ready - 1) {
            const unsigned id = 32 * word + std::countr_zero(ready);
            if (best == kSpurious || state_.priorities[id] < state_.priorities[best])
                best = id;
        }
    }
    return best;
}

uint32_t Gic::readRegister(uint32_t offset) {
    uint32_t value = 0;
    if (offset >= ICDICFR) {
        for (unsigned i = 0, first = (offset - ICDICFR) * 4; i < 16; ++i)
            value |= (has(state_.edgeTriggered, first + i) ? 3U : 1U) << 2 * i;
        return value;
    }
    if (offset >= ICDIPTR) {
        for (unsigned i = 0, first = offset - ICDIPTR; i < 4; ++i)
            value |= (has(state_.forUs, first + i) | has(state_.forOtherCore, first + i) << 1)
                     << 8 * i;
        return value;
    }
    if (offset >= ICDIPR)
        return loadValue(&state_.priorities[offset - ICDIPR], 4, ByteOrder::Little);
    const size_t word = offset % 0x80 / 4;
    switch (offset & ~0x7fU) {
    case ICDISR: return state_.nonSecure[word];
    case ICDISER:
    case ICDICER: return state_.enabled[word];
    case ICDISPR:
    case ICDICPR: return pending(word);
    case ICDABR: return state_.active[word];
    default: return offset == ICDDCR ? state_.control : resetValue(offset);
    }
}

uint32_t Gic::besideNarrowWrite(uint32_t offset) {
    return offset < ICDISER || (offset >= ICDIPR && offset < ICDSGIR) ? readRegister(offset) : 0;
}

void Gic::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == ICDSGIR) {
        const uint32_t filter = bitField(value, 24, 2);
        if (filter == 2 || (filter == 0 && bitIsSet(value, 16)))
            put(state_.latched, value & 15, true);
    } else if (offset >= ICDICFR) {
        writeConfiguration((offset - ICDICFR) * 4, value);
    } else if (offset >= ICDIPTR) {
        writeTargets(offset - ICDIPTR, value);
    } else if (offset >= ICDIPR) {
        storeValue(&state_.priorities[offset - ICDIPR], 4, ByteOrder::Little,
                   value & kPriorityBits * 0x01010101);
    } else {
        const size_t word = offset % 0x80 / 4;
        const uint32_t changeable = word == 0 ? value & ~kSoftwareIds : value;
        switch (offset & ~0x7fU) {
        case ICDISR: state_.nonSecure[word] = value; break;
        case ICDISER: state_.enabled[word] |= value; break;
        case ICDICER: state_.enabled[word] &= ~changeable; break;
        case ICDISPR: state_.latched[word] |= changeable; break;
        case ICDICPR: state_.latched[word] &= ~changeable; break;
        default: state_.control = value & 3;
        }
    }
    cpu_.update();
}

void Gic::writeTargets(unsigned firstId, uint32_t value) {
    for (unsigned i = 0; i < 4 && firstId >= kFirstSharedId; ++i) {
        put(state_.forUs, firstId + i, bitIsSet(value, 8 * i));
        put(state_.forOtherCore, firstId + i, bitIsSet(value, 8 * i + 1));
    }
}

void Gic::writeConfiguration(unsigned firstId, uint32_t value) {
    for (unsigned i = 0; i < 16 && firstId >= kFirstSharedId; ++i)
        put(state_.edgeTriggered, firstId + i, bitIsSet(value, 2 * i + 1));
}

Gic::CpuInterface::CpuInterface(System& system, Gic& gic, std::function<void(Request)> onRequest)
    : Unit(system, "GIC_CPU", kInterfaceRegisters), gic_(gic), onRequest_(std::move(onRequest)) {
    keep(state_);
}

void Gic::CpuInterface::reset() {
    state_ = {.binaryPoint = kLeastBinaryPoint};
    update();
}

uint32_t Gic::CpuInterface::runningPriority() const {
    return state_.activePriorities == 0 ? kIdlePriority
                                        : 8 * std::countr_zero(state_.activePriorities);
}

/// Only the bits above the binary point decide whether one handler may interrupt another.
uint32_t Gic::CpuInterface::groupOf(uint32_t priority) const {
    return priority & ~lowMask(state_.binaryPoint + 1);
}

unsigned Gic::CpuInterface::signalled() const {
    const unsigned id = gic_.highestPending();
    if (id == kSpurious)
        return id;
    const uint32_t priority = gic_.state_.priorities[id];
    const unsigned enableBit = has(gic_.state_.nonSecure, id) ? 1 : 0;
    const bool enabled = bitIsSet(state_.control & gic_.state_.control, enableBit);
    return enabled && priority < state_.priorityMask && groupOf(priority) < runningPriority()
               ? id
               : kSpurious;
}

void Gic::CpuInterface::update() {
    const unsigned id = signalled();
    if (id == kSpurious)
        return onRequest_({});
    const bool fiq = (state_.control & kUseFiq) != 0 && !has(gic_.state_.nonSecure, id);
    onRequest_({!fiq, fiq, gic_.sources_[id]});
}

uint32_t Gic::CpuInterface::acknowledge() {
    const unsigned id = signalled();
    if (id == kSpurious)
        return id;
    put(gic_.state_.latched, id, false);
    put(gic_.state_.active, id, true);
    state_.activePriorities |= 1U << groupOf(gic_.state_.priorities[id]) / 8;
    update();
    return id;
}

void Gic::CpuInterface::end(unsigned id) {
    if (id == kSpurious)
        return;
    if (id >= kIds || !has(gic_.state_.active, id))
        return warn(Blame::Firmware, ICCEOIR,
                    "ends an interrupt that is not active; write the ID that ICCIAR gave");
    put(gic_.state_.active, id, false);
    state_.activePriorities &= state_.activePriorities - 1;
}

uint32_t Gic::CpuInterface::readRegister(uint32_t offset) {
    switch (offset) {
    case ICCICR: return state_.control;
    case ICCPMR: return state_.priorityMask;
    case ICCBPR: return state_.binaryPoint;
    case ICCIAR: return acknowledge();
    case ICCRPR: return runningPriority();
    case ICCHPIR: return gic_.highestPending();
    default: return resetValue(offset);
    }
}

void Gic::CpuInterface::writeRegister(uint32_t offset, uint32_t value) {
    switch (offset) {
    case ICCICR: state_.control = value & 0x1f; break;
    case ICCPMR: state_.priorityMask = value & kPriorityBits; break;
    case ICCBPR: state_.binaryPoint = std::max(value & 7, kLeastBinaryPoint); break;
    default: end(value & kSpurious);
    }
    update();
}

} // namespace tonebench::de1soc
