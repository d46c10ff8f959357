#pragma once

#include "sim/formats/image.h"
#include "sim/kernel/processor.h"

namespace tonebench {

/// A task of an RTOS, as its control block describes it.
struct RtosTask {
    enum class State : uint8_t { Running, Ready, Blocked, Suspended };

    uint32_t controlBlock = 0; ///< Its address, which tells tasks apart.
    std::string name;
    State state = State::Ready;
    uint32_t priority = 0;
    /// As saved at its last switch, so out of date while it runs.
    uint32_t stackPointer = 0;
    uint32_t stackBottom = 0;
};

/// Reads the control blocks of FreeRTOS and of the bundled kernel. It only looks at memory, and
/// takes nothing there on trust.
class Rtos {
public:
    enum class Kind : uint8_t { None, FreeRtos, Bundled };

    /// Both must outlive it.
    Rtos(const Image& image, const Processor& processor, ByteOrder byteOrder);

    /// By the symbols, or else by the first control block that was found.
    Kind kind() const { return kind_; }
    /// All tasks, in order of address; none before the scheduler has any. Without symbols it
    /// searches the memory around `nearAddress`, which should be some stack pointer.
    std::vector<RtosTask> tasks(uint32_t nearAddress = 0);
    /// The task that has just been switched to, and goes on with this stack pointer.
    std::optional<RtosTask> resumedAt(uint32_t stackPointer);
    /// The bytes at the bottom of its stack that still hold the kernel's filling, if any do.
    std::optional<uint32_t> untouchedBytes(const RtosTask& task) const;

    /// Tells quickly whether one task could run.
    class Readiness {
    public:
        bool known() const { return state_ != nullptr; }
        bool ready() const { return priority_ == nullptr ? *state_ == 0 : isInReadyList(); }

    private:
        friend class Rtos;
        bool isInReadyList() const;

        const uint8_t* state_ = nullptr;
        const uint8_t* priority_ = nullptr; ///< This and the list are FreeRTOS's.
        uint32_t firstList_ = 0;
        ByteOrder byteOrder_{};
    };
    /// Call it while the task runs.
    Readiness readinessOf(const RtosTask& running) const;

private:
    std::optional<uint32_t> wordAt(uint32_t address) const;
    std::optional<std::string> nameAt(uint32_t address) const;
    std::optional<RtosTask> readFreeRtos(uint32_t block) const;
    std::optional<RtosTask> readBundled(uint32_t block) const;
    std::optional<RtosTask> read(uint32_t block);
    std::vector<RtosTask> search(uint32_t nearAddress);
    RtosTask::State freeRtosState(const RtosTask& task, uint32_t runningBlock) const;

    const Image& image_;
    const Processor& processor_;
    ByteOrder byteOrder_;
    Kind kind_ = Kind::None;
    uint32_t runningPointer_ = 0; ///< The address of the kernel's pointer to the running task.
};

} // namespace tonebench
