#include "sim/analysis/rtos.h"

#include <algorithm>

namespace tonebench {
namespace {

/// A FreeRTOS control block on a 32-bit processor, without an MPU or list checks.
namespace freertos {
constexpr uint32_t kStateOwner = 16;
constexpr uint32_t kStateList = 20;
constexpr uint32_t kEventOwner = 36;
constexpr uint32_t kEventList = 40;
constexpr uint32_t kPriority = 44;
constexpr uint32_t kStack = 48;
constexpr uint32_t kName = 52;
constexpr uint32_t kListBytes = 20;
constexpr uint32_t kMostPriorities = 256;
} // namespace freertos

/// `Task` in firmware/rtos/kernel.h.
namespace bundled {
constexpr uint32_t kStack = 4;
constexpr uint32_t kName = 8;
constexpr uint32_t kState = 16;
constexpr uint32_t kOwnPriority = 20;
constexpr uint32_t kPriority = 24;
} // namespace bundled

constexpr uint32_t kFilledWord = 0xa5a5a5a5;
constexpr uint32_t kLongestName = 32;
constexpr uint32_t kLargestStack = 1U << 20;
/// The most that a switch saves on a stack, with all the floating-point registers.
constexpr uint32_t kLargestFrame = 400;
/// How far a search goes to each side.
constexpr uint32_t kReach = 96U << 10;

} // namespace

Rtos::Rtos(const Image& image, const Processor& processor, ByteOrder byteOrder)
    : image_(image), processor_(processor), byteOrder_(byteOrder) {
    for (const auto& [name, kind] :
         {std::pair("kernel_running", Kind::Bundled), std::pair("pxCurrentTCB", Kind::FreeRtos)}) {
        if (const Symbol* symbol = image.findSymbol(name)) {
            kind_ = kind;
            runningPointer_ = symbol->address;
        }
    }
}

std::optional<uint32_t> Rtos::wordAt(uint32_t address) const {
    const std::span<const uint8_t> bytes = processor_.memoryAt(address, 4);
    return bytes.empty() ? std::nullopt : std::optional(loadValue(bytes.data(), 4, byteOrder_));
}

std::optional<std::string> Rtos::nameAt(uint32_t address) const {
    std::string name;
    while (name.size() < kLongestName) {
        const std::span<const uint8_t> byte = processor_.memoryAt(address + name.size(), 1);
        if (byte.empty() || (byte[0] != 0 && byte[0] < ' '))
            return std::nullopt;
        if (byte[0] == 0)
            break;
        name += static_cast<char>(byte[0]);
    }
    return name;
}

/// Both of a block's list items point back at it, which chance never arranges.
std::optional<RtosTask> Rtos::readFreeRtos(uint32_t block) const {
    if (wordAt(block + freertos::kStateOwner) != block ||
        wordAt(block + freertos::kEventOwner) != block)
        return std::nullopt;
    RtosTask task{block, nameAt(block + freertos::kName).value_or("")};
    task.priority = wordAt(block + freertos::kPriority).value_or(~0U);
    task.stackPointer = wordAt(block).value_or(0);
    task.stackBottom = wordAt(block + freertos::kStack).value_or(0);
    // A deleted task is in no list.
    if (task.priority >= freertos::kMostPriorities ||
        wordAt(block + freertos::kStateList).value_or(0) == 0)
        return std::nullopt;
    return task;
}

std::optional<RtosTask> Rtos::readBundled(uint32_t block) const {
    RtosTask task{block, ""};
    task.stackBottom = wordAt(block + bundled::kStack).value_or(0);
    if (task.stackBottom % 8 != 0 || wordAt(task.stackBottom) != kFilledWord)
        return std::nullopt;
    task.stackPointer = wordAt(block).value_or(0);
    task.priority = wordAt(block + bundled::kPriority).value_or(0);
    const uint32_t state = wordAt(block + bundled::kState).value_or(~0U) & 0xff;
    const uint32_t namePointer = wordAt(block + bundled::kName).value_or(0);
    const std::optional<std::string> name = namePointer == 0 ? "" : nameAt(namePointer);
    const bool hasStack = task.stackPointer - task.stackBottom < kLargestStack;
    if (state > 2 || !name || (!hasStack && (task.stackPointer != 0 || *name != "idle")) ||
        task.priority > 0xffff || wordAt(block + bundled::kOwnPriority) > task.priority ||
        (*name != "idle" &&
         (block - task.stackBottom >= kLargestStack || task.stackPointer > block)))
        return std::nullopt;
    constexpr std::array kStates{RtosTask::State::Ready, RtosTask::State::Blocked,
                                 RtosTask::State::Suspended};
    task.name = *name;
    task.state = kStates.at(state);
    return task;
}

std::optional<RtosTask> Rtos::read(uint32_t block) {
    if (kind_ != Kind::Bundled) {
        if (std::optional<RtosTask> task = readFreeRtos(block)) {
            kind_ = Kind::FreeRtos;
            return task;
        }
    }
    return kind_ != Kind::FreeRtos ? readBundled(block) : std::nullopt;
}

std::vector<RtosTask> Rtos::search(uint32_t nearAddress) {
    std::vector<RtosTask> found;
    const uint32_t middle = nearAddress & ~3U;
    uint32_t from = middle;
    while (from >= 4 && middle - from < kReach && wordAt(from - 4))
        from -= 4;
    for (uint32_t block = from; block >= from && block - from < 2 * kReach; block += 4) {
        const std::optional<uint32_t> first = wordAt(block);
        if (!first)
            break;
        // Most words are no saved stack pointer, and are passed over quickly.
        if (*first % 4 != 0 || (*first == 0 ? wordAt(block + 4) == 0U : !wordAt(*first)))
            continue;
        const Kind kindBefore = kind_;
        std::optional<RtosTask> task = read(block);
        if (kind_ != kindBefore)
            found.clear(); // They only looked like the bundled kernel's.
        if (task)
            found.push_back(std::move(*task));
    }
    if (kind_ == Kind::None && !found.empty())
        kind_ = Kind::Bundled;
    return found;
}

RtosTask::State Rtos::freeRtosState(const RtosTask& task, uint32_t runningBlock) const {
    const uint32_t list = wordAt(task.controlBlock + freertos::kStateList).value_or(0);
    const Symbol* suspended = image_.findSymbol("xSuspendedTaskList");
    if (suspended != nullptr && list == suspended->address &&
        wordAt(task.controlBlock + freertos::kEventList) == 0U)
        return RtosTask::State::Suspended;
    // The ready lists are an array by priority, and the running task is in one of them.
    const Symbol* lists = image_.findSymbol("pxReadyTasksLists");
    const uint32_t first =
        lists != nullptr
            ? lists->address
            : wordAt(runningBlock + freertos::kStateList).value_or(0) -
                  freertos::kListBytes * wordAt(runningBlock + freertos::kPriority).value_or(0);
    return list == first + freertos::kListBytes * task.priority ? RtosTask::State::Ready
                                                                : RtosTask::State::Blocked;
}

std::vector<RtosTask> Rtos::tasks(uint32_t nearAddress) {
    uint32_t running = runningPointer_ != 0 ? wordAt(runningPointer_).value_or(0) : 0;
    if (runningPointer_ != 0 && running == 0)
        return {};
    std::vector<RtosTask> all = search(running != 0 ? running : nearAddress);
    if (running == 0) {
        // The stack that holds the address is the nearest one that starts below it.
        uint32_t least = kLargestStack;
        for (const RtosTask& task : all) {
            if (nearAddress - task.stackBottom < least) {
                least = nearAddress - task.stackBottom;
                running = task.controlBlock;
            }
        }
    }
    for (RtosTask& task : all) {
        if (task.controlBlock == running)
            task.state = RtosTask::State::Running;
        else if (kind_ == Kind::FreeRtos)
            task.state = freeRtosState(task, running);
    }
    return all;
}

std::optional<RtosTask> Rtos::resumedAt(uint32_t stackPointer) {
    if (runningPointer_ != 0) {
        std::optional<RtosTask> task = read(wordAt(runningPointer_).value_or(0));
        return task && stackPointer - task->stackBottom < kLargestStack ? task : std::nullopt;
    }
    std::optional<RtosTask> best;
    for (RtosTask& task : search(stackPointer)) {
        const bool fits = task.stackPointer == 0
                              ? stackPointer - task.stackBottom <= kLargestFrame
                              : stackPointer - task.stackPointer <= kLargestFrame;
        if (fits && task.stackBottom < stackPointer &&
            (!best || task.stackBottom > best->stackBottom))
            best = std::move(task);
    }
    return best;
}

std::optional<uint32_t> Rtos::untouchedBytes(const RtosTask& task) const {
    uint32_t bytes = 0;
    while (bytes < kLargestStack && wordAt(task.stackBottom + bytes) == kFilledWord)
        bytes += sizeof kFilledWord;
    // One word alone is a guard against overflow, and says nothing of the rest.
    return bytes > sizeof kFilledWord ? std::optional(bytes) : std::nullopt;
}

Rtos::Readiness Rtos::readinessOf(const RtosTask& running) const {
    Readiness readiness;
    readiness.byteOrder_ = byteOrder_;
    const uint32_t block = running.controlBlock;
    if (kind_ == Kind::FreeRtos) {
        readiness.state_ = processor_.memoryAt(block + freertos::kStateList, 4).data();
        readiness.priority_ = processor_.memoryAt(block + freertos::kPriority, 4).data();
        readiness.firstList_ = wordAt(block + freertos::kStateList).value_or(0) -
                               freertos::kListBytes * running.priority;
    } else {
        readiness.state_ = processor_.memoryAt(block + bundled::kState, 4).data();
    }
    return readiness;
}

bool Rtos::Readiness::isInReadyList() const {
    return loadValue(state_, 4, byteOrder_) ==
           firstList_ + freertos::kListBytes * loadValue(priority_, 4, byteOrder_);
}

} // namespace tonebench
