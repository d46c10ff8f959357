#include "sim/cpu/engine/x64/code_space.h"

#include <sys/mman.h>

#include <algorithm>
#include <stdexcept>
#include <string>

namespace tonebench::engine::x64 {
namespace {

constexpr size_t kBytes = size_t{36} << 20;
constexpr size_t kSpareBytes = size_t{4} << 20;
constexpr size_t kHugePageBytes = size_t{2} << 20;
constexpr size_t kBlockAlignment = 32;
/// Small programs do without huge pages, which would cost them memory and time to clear.
constexpr size_t kSmallProgramBytes = size_t{256} << 10;

} // namespace

CodeSpace::CodeSpace() {
    void* executable = nullptr;
    void* writable = nullptr;
    if (const asmjit::Error error =
            allocator_.alloc(&executable, &writable, kHugePageBytes + kSmallProgramBytes + kBytes))
        throw std::runtime_error(
            std::string("the translator got no executable memory; use the interpreter: ") +
            asmjit::DebugUtils::errorAsString(error));
    const size_t skipped =
        -(reinterpret_cast<uintptr_t>(executable) + kSmallProgramBytes) % kHugePageBytes;
    executable_ = static_cast<uint8_t*>(executable) + skipped;
    writable_ = static_cast<uint8_t*>(writable) + skipped;
#ifdef MADV_HUGEPAGE
    madvise(executable_ + kSmallProgramBytes, kBytes, MADV_HUGEPAGE); // A refusal only costs time.
#endif
}

bool CodeSpace::isNearlyFull() const {
    return used_ > kBytes - kSpareBytes;
}

void CodeSpace::prepare(asmjit::CodeHolder& code) {
    code.init(asmjit::Environment::host(), reinterpret_cast<uintptr_t>(next()));
    code.setErrorHandler(&errorHandler_);
}

const void* CodeSpace::install(asmjit::CodeHolder& code) {
    const uint8_t* address = next();
    if (code.flatten() != asmjit::kErrorOk || code.hasUnresolvedLinks() ||
        code.relocateToBase(code.baseAddress()) != asmjit::kErrorOk ||
        code.copyFlattenedData(writable_ + used_, kBytes - used_) != asmjit::kErrorOk)
        throw std::logic_error("the translator could not place its code");
    used_ += asmjit::Support::alignUp(code.codeSize(), kBlockAlignment);
    return address;
}

void CodeSpace::patch(const void* address, std::span<const uint8_t> bytes) {
    std::copy(bytes.begin(), bytes.end(),
              writable_ + (static_cast<const uint8_t*>(address) - executable_));
}

void CodeSpace::ErrorHandler::handleError(asmjit::Error, const char* message,
                                          asmjit::BaseEmitter*) {
    throw std::logic_error(std::string("the translator made a bad instruction: ") + message);
}

} // namespace tonebench::engine::x64
