#pragma once

#include "sim/devices/de1soc/audio_port.h"
#include "sim/devices/de1soc/jtag_uart.h"
#include "sim/devices/de1soc/parallel_port.h"
#include "sim/devices/de1soc/ps2_keyboard.h"
#include "sim/devices/de1soc/video.h"
#include "sim/kernel/socket.h"

namespace tonebench::de1soc {

constexpr uint32_t kDdrBytes = 1U << 30;
/// Of the port GPIO1.
constexpr unsigned kHpsLedBit = 24;
constexpr unsigned kHpsKeyBit = 25;

/// What an access costs, by the way that it takes from the core.
struct Routes {
    const WaitStates& ddr;
    const WaitStates& onChipRam;
    const WaitStates& mpcore;
    const WaitStates& hps;
    const WaitStates& lightweightBridge;
    const WaitStates& fpgaBridge;
};

/// Intel's DE1-SoC Computer without its processor: the memories and peripherals of the HPS and of
/// the FPGA, at their addresses, and a keyboard.
class Peripherals {
public:
    Peripherals(System& system, const Routes& routes, const AudioPort::Codec& codec,
                std::function<void(Gic::Request)> onRequest);

    void reset();
    Socket socket();

    ParallelPort& leds() { return *leds_; }
    ParallelPort& switches() { return *switches_; }
    ParallelPort& keys() { return *keys_; }
    ParallelPort& hpsPort() { return *hpsPort_; }
    /// A bit for each lit segment of a digit, from 0 at the right to 5.
    uint32_t segments(unsigned digit) const;
    Ps2Keyboard& keyboard() { return *keyboard_; }
    JtagUart& terminal() { return *terminal_; }
    const Video& video() const { return video_; }

private:
    template <typename Device, typename... Arguments>
    Device& add(uint32_t base, uint32_t size, Arguments&&... arguments);
    void map(uint32_t base, uint32_t size, Peripheral& peripheral);
    void addMemories();
    void addPorts();
    void addTimers();
    void addUnmodelled();

    System& system_;
    Routes routes_;
    Clock privateClock_;
    Clock fastTimerClock_;
    Clock slowTimerClock_;
    Clock fpgaClock_;
    Clock boardClock_;
    Gic gic_;
    Video video_;
    std::deque<Memory> memories_;
    std::vector<std::unique_ptr<Peripheral>> owned_;
    std::vector<Peripheral*> mapped_;
    std::unique_ptr<Ps2Keyboard> keyboard_;
    JtagUart* terminal_ = nullptr;
    ParallelPort* leds_ = nullptr;
    ParallelPort* switches_ = nullptr;
    ParallelPort* keys_ = nullptr;
    ParallelPort* hpsPort_ = nullptr;
    ParallelPort* header_ = nullptr;
    std::array<ParallelPort*, 2> digits_{};
};

} // namespace tonebench::de1soc
