// Runs a flat image of firmware/bench/compute.c on Unicorn, with no hook and no instruction count.

#include <unicorn/unicorn.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <vector>

namespace {

constexpr uint32_t kFlash = 0x08000000;
constexpr uint32_t kRegionBytes = 256 * 1024;
constexpr uint16_t kHostCall = 0xbeab; // bkpt 0xab
constexpr uint32_t kWriteText = 4;

void check(uc_err error) {
    if (error == UC_ERR_OK)
        return;
    std::fprintf(stderr, "Unicorn: %s\n", uc_strerror(error));
    std::exit(1);
}

uint32_t readRegister(uc_engine* engine, int name) {
    uint32_t value = 0;
    check(uc_reg_read(engine, name, &value));
    return value;
}

template <typename Unit>
Unit readMemory(uc_engine* engine, uint32_t address) {
    Unit value = 0;
    check(uc_mem_read(engine, address, &value, sizeof value));
    return value;
}

} // namespace

int main(int argc, char** argv) {
    std::ifstream file(argc == 2 ? argv[1] : "", std::ios::binary);
    const std::vector<char> image(std::istreambuf_iterator<char>(file), {});
    if (image.empty()) {
        std::fputs("usage: unicorn_host IMAGE.bin\n", stderr);
        return 2;
    }

    uc_engine* engine = nullptr;
    check(uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &engine));
    check(uc_ctl_set_cpu_model(engine, UC_CPU_ARM_CORTEX_M4));
    check(uc_mem_map(engine, kFlash, kRegionBytes, UC_PROT_READ | UC_PROT_EXEC));
    // The RAM, and plain memory in place of the registers that start-up writes.
    for (const uint32_t base : {0x20000000U, 0x40000000U, 0xe0000000U})
        check(uc_mem_map(engine, base, kRegionBytes, UC_PROT_READ | UC_PROT_WRITE));
    check(uc_mem_write(engine, kFlash, image.data(), image.size()));
    check(uc_reg_write(engine, UC_ARM_REG_SP, image.data()));

    for (auto pc = readMemory<uint32_t>(engine, kFlash + 4);; pc += sizeof kHostCall) {
        const uc_err stop = uc_emu_start(engine, pc | 1, 0, 0, 0);
        pc = readRegister(engine, UC_ARM_REG_PC);
        if (readMemory<uint16_t>(engine, pc) != kHostCall)
            check(stop);
        if (readRegister(engine, UC_ARM_REG_R0) != kWriteText)
            return 0;
        uint32_t text = readRegister(engine, UC_ARM_REG_R1);
        while (const auto letter = readMemory<uint8_t>(engine, text++))
            std::putchar(letter);
    }
}
