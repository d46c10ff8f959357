#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace tonebench {

/// Bytes that start as zeros, and cost host memory only page by page as they are written.
class PageBlock {
public:
    static constexpr size_t kPageBytes = 4096;

    explicit PageBlock(size_t size);
    ~PageBlock();
    PageBlock(const PageBlock&) = delete;
    PageBlock& operator=(const PageBlock&) = delete;

    std::span<uint8_t> bytes() const { return bytes_; }

    /// In order, the pages of a block's bytes that may hold anything but zeros.
    static std::vector<uint32_t> pagesInUse(std::span<const uint8_t> bytes);

private:
    std::span<uint8_t> bytes_;
};

} // namespace tonebench
