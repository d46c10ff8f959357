#include "sim/cpu/arm/common/semihosting.h"

#include "sim/cpu/engine/console.h"

namespace tonebench::arm {
namespace {

enum Call : uint32_t {
    kOpen = 0x01,
    kClose = 0x02,
    kWriteCharacter = 0x03,
    kWriteString = 0x04,
    kWrite = 0x05,
    kRead = 0x06,
    kIsTerminal = 0x09,
    kSeek = 0x0a,
    kFileLength = 0x0c,
    kClock = 0x10,
    kTime = 0x11,
    kErrno = 0x13,
    kHeapInfo = 0x16,
    kExit = 0x18,
    kExitWithCode = 0x20,
};

constexpr uint32_t kFailed = ~0U;
constexpr uint32_t kNormalExit = 0x20026;
constexpr uint32_t kNoSuchFile = 2; // newlib's ENOENT

constexpr uint32_t kConsole = 1;
constexpr uint32_t kFeatureFile = 2;
/// It tells the C library that an exit may carry a code.
constexpr std::string_view kFeatures = "SHFB\x03";

} // namespace

Semihosting::Semihosting(engine::Core& core, WriteBytes writeBytes)
    : core_(core), writeBytes_(std::move(writeBytes)) {
    core.system().savedState().add("semihosting", bytesOf(featureBytesRead_));
}

std::string_view Semihosting::textAt(uint32_t address, uint32_t size) const {
    const std::span<const uint8_t> bytes = core_.memoryAt(address, size);
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

uint32_t Semihosting::wordAt(uint32_t address) const {
    const std::span<const uint8_t> bytes = core_.memoryAt(address, 4);
    return bytes.empty() ? 0 : loadValue(bytes.data(), 4, ByteOrder::Little);
}

uint32_t Semihosting::serve(uint32_t operation, uint32_t argument, uint32_t stackBase) {
    const auto parameter = [&](uint32_t index) { return wordAt(argument + 4 * index); };
    switch (operation) {
    case kWriteCharacter:
    case kWriteString: {
        uint32_t size = operation == kWriteCharacter ? 1 : 0;
        while (operation == kWriteString && size < engine::kMostPrintedBytes &&
               !textAt(argument + size, 1).empty() && textAt(argument + size, 1)[0] != 0)
            ++size;
        engine::printForFirmware(core_, textAt(argument, size));
        return operation;
    }
    case kClock: return core_.time() / (10 * kMillisecond);
    case kTime: return core_.time() / kSecond;
    case kErrno: return kNoSuchFile;
    case kHeapInfo: {
        // The heap's base and limit, then the stack's. Zeros leave the choice to the linker script.
        std::array<uint8_t, 16> info{};
        storeValue(&info[8], 4, ByteOrder::Little, stackBase);
        return writeBytes_(parameter(0), std::string(info.begin(), info.end())) ? 0 : kFailed;
    }
    case kExit: core_.system().exit(argument == kNormalExit ? 0 : 1); return 0;
    case kExitWithCode:
        core_.system().exit(parameter(0) == kNormalExit ? static_cast<int32_t>(parameter(1)) : 1);
        return 0;
    default: return serveFileCall(operation, {parameter(0), parameter(1), parameter(2)});
    }
}

uint32_t Semihosting::serveFileCall(uint32_t operation, const std::array<uint32_t, 3>& block) {
    const auto [file, address, size] = block;
    if (operation == kOpen) {
        const std::string_view name = textAt(block[0], size);
        featureBytesRead_ = 0;
        return name == ":tt" ? kConsole : name == ":semihosting-features" ? kFeatureFile : kFailed;
    }
    if (file != kConsole && file != kFeatureFile)
        return operation == kWrite || operation == kRead ? size : kFailed;

    const std::string_view content = file == kConsole ? "" : kFeatures;
    switch (operation) {
    case kClose: return 0;
    case kIsTerminal: return file == kConsole ? 1 : 0;
    case kFileLength: return content.size();
    case kSeek: featureBytesRead_ = std::min<size_t>(block[1], content.size()); return 0;
    // These two return the number of bytes that are left.
    case kWrite: {
        const std::string_view text = file == kConsole ? textAt(address, size) : "";
        return size - engine::printForFirmware(core_, text);
    }
    case kRead: {
        const std::string_view part =
            content.substr(std::min<size_t>(featureBytesRead_, content.size()), size);
        if (!writeBytes_(address, part))
            return size;
        featureBytesRead_ += part.size();
        return size - part.size();
    }
    default: return kFailed;
    }
}

} // namespace tonebench::arm
