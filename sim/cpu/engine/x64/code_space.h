#pragma once

#include <asmjit/core.h>

#include <span>

namespace tonebench::engine::x64 {

/// Executable memory that is filled from the start and freed all at once. It is one piece, so that
/// it can lie in huge pages: real firmware runs through more code than the host's TLB covers.
class CodeSpace {
public:
    CodeSpace();

    /// There is still room for a few blocks, but all should be translated afresh.
    bool isNearlyFull() const;
    /// Where the next piece of code will be.
    const uint8_t* next() const { return executable_ + used_; }
    /// One piece of code at a time goes from the first of these to the second.
    void prepare(asmjit::CodeHolder& code);
    const void* install(asmjit::CodeHolder& code);
    /// Overwrites installed code, which must not be running.
    void patch(const void* address, std::span<const uint8_t> bytes);

private:
    class ErrorHandler : public asmjit::ErrorHandler {
        void handleError(asmjit::Error, const char* message, asmjit::BaseEmitter*) override;
    };

    asmjit::JitAllocator allocator_;
    ErrorHandler errorHandler_;
    // Two views of the same bytes, where the host forbids one that is both.
    uint8_t* executable_ = nullptr;
    uint8_t* writable_ = nullptr;
    size_t used_ = 0;
};

} // namespace tonebench::engine::x64
