#include "sim/rtl/expansion.h"

#include "sim/kernel/debug_port.h"
#include "sim/kernel/error.h"
#include "sim/rtl/port_list.h"
#include "sim/rtl/user_peripheral.h"

namespace tonebench::rtl {
namespace {

/// Every snapshot holds a copy of it.
constexpr size_t kMostStateBytes = size_t{4} << 20;
/// A net has room for only so many pins.
constexpr size_t kMostPeripherals = 8;
constexpr uint32_t kLargestWindow = 0x10000;

} // namespace

Expansion::Expansion(System& system, Socket socket, std::function<void(Time, StereoLevel)> sound)
    : system_(system), socket_(std::move(socket)), sound_(std::move(sound)) {
    system.savedState().add("expansion", bytesOf(state_));
}

Expansion::~Expansion() = default;

void Expansion::attach(const std::string& file, const Blueprint& blueprint, uint32_t address) {
    if (peripherals_.size() == kMostPeripherals)
        throw InputError("a board takes {} Verilog peripherals at most; join some in one module",
                         kMostPeripherals);
    std::unique_ptr<Design> design = blueprint();
    checkPorts(*design, file);
    const uint32_t size = UserPeripheral::windowOf(*design);
    checkPlace(file, address, size);
    const size_t stateBytes = stateBytesOf(*design);
    if (stateBytes > kMostStateBytes)
        throw InputError("{} has {} KB of registers and memories; keep them within {} KB", file,
                         stateBytes >> 10, kMostStateBytes >> 10);

    std::string name = topModuleOf(*design);
    if (std::any_of(peripherals_.begin(), peripherals_.end(),
                    [&name](const auto& other) { return other->name() == name; }))
        name += fmt::format("_{}", peripherals_.size() + 1);
    peripherals_.push_back(std::make_unique<UserPeripheral>(system_, name, std::move(design),
                                                            socket_, [this] { follow(); }));
    system_.bus().map(address, size, *peripherals_.back(), peripherals_.back()->waitStates());
}

/// What is in the way of a window, or nothing.
std::string Expansion::obstacle(uint32_t address, uint32_t size) const {
    for (const Region& region : system_.bus().regions())
        if (region.contains(address) || region.base - address < size)
            return fmt::format("{} is at {:#010x} to {:#010x}",
                               region.memory != nullptr ? region.memory->name()
                                                        : region.peripheral->name(),
                               region.base, region.base + (region.size - 1));
    const DebugPort* port = system_.processor().debugPort();
    if (port != nullptr && port->physicalAddress(address) != address)
        return fmt::format("the processor takes that for another view of {:#010x}",
                           port->physicalAddress(address));
    return {};
}

void Expansion::checkPlace(const std::string& file, uint32_t address, uint32_t size) const {
    const std::string problem =
        address % size != 0
            ? fmt::format("its {} bytes must start at a multiple of {:#x}", size, size)
            : obstacle(address, size);
    if (problem.empty())
        return;
    uint32_t free = address & -kLargestWindow;
    for (uint32_t left = -kLargestWindow / kLargestWindow;
         left > 0 && !obstacle(free, kLargestWindow).empty(); --left)
        free += kLargestWindow;
    throw InputError("{} cannot be at {:#010x}, as {}; choose a free address, such as {:#010x}",
                     file, address, problem, free);
}

void Expansion::reset() {
    for (const auto& peripheral : peripherals_)
        peripheral->reset();
}

void Expansion::follow() {
    State sum;
    for (const auto& peripheral : peripherals_) {
        const StereoLevel level = peripheral->level();
        sum.level = {sum.level.left + level.left, sum.level.right + level.right};
        sum.interrupt |= peripheral->interrupt() ? 1 : 0;
    }
    const State before = std::exchange(state_, sum);
    if (sum.interrupt != before.interrupt)
        socket_.setInterrupt(sum.interrupt != 0);
    if (sum.level != before.level)
        sound_(system_.now(), sum.level);
}

} // namespace tonebench::rtl
