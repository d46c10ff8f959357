#pragma once

#include "sim/kernel/socket.h"
#include "sim/rtl/circuit.h"

namespace tonebench::rtl {

class UserPeripheral;

/// The users' peripherals in a board's socket. They share its interrupt line and its pins.
class Expansion {
public:
    /// `sound` is given the sum of their audio, each time that it changes.
    Expansion(System& system, Socket socket, std::function<void(Time, StereoLevel)> sound);
    ~Expansion();
    Expansion(const Expansion&) = delete;
    Expansion& operator=(const Expansion&) = delete;

    /// Maps the design that was compiled from `file`, before the run. Throws InputError.
    void attach(const std::string& file, const Blueprint& blueprint, uint32_t address);
    void reset();

private:
    std::string obstacle(uint32_t address, uint32_t size) const;
    void checkPlace(const std::string& file, uint32_t address, uint32_t size) const;
    void follow();

    struct State {
        StereoLevel level;
        uint32_t interrupt = 0;
    } state_;
    System& system_;
    Socket socket_;
    std::function<void(Time, StereoLevel)> sound_;
    std::vector<std::unique_ptr<UserPeripheral>> peripherals_;
};

} // namespace tonebench::rtl
