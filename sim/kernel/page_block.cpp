#include "sim/kernel/page_block.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <new>

namespace tonebench {
namespace {

/// An empty block still gets an address.
size_t mappedSize(size_t size) {
    return std::max<size_t>((size + PageBlock::kPageBytes - 1) / PageBlock::kPageBytes, 1) *
           PageBlock::kPageBytes;
}

} // namespace

PageBlock::PageBlock(size_t size) {
    void* start = mmap(nullptr, mappedSize(size), PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED)
        throw std::bad_alloc();
    // One touch of a huge page would cost 2 MB.
    madvise(start, mappedSize(size), MADV_NOHUGEPAGE);
    bytes_ = {static_cast<uint8_t*>(start), size};
}

PageBlock::~PageBlock() {
    munmap(bytes_.data(), mappedSize(bytes_.size()));
}

std::vector<uint32_t> PageBlock::pagesInUse(std::span<const uint8_t> bytes) {
    // Linux lists a word for each page. Where it will not, every page counts as in use.
    constexpr uint64_t kPresentOrSwapped = uint64_t{3} << 62;
    constexpr size_t kWordsAtOnce = 8192;
    const int map = static_cast<size_t>(sysconf(_SC_PAGESIZE)) == kPageBytes
                        ? open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC)
                        : -1;
    const size_t firstPage = reinterpret_cast<uintptr_t>(bytes.data()) / kPageBytes;
    const size_t count = (bytes.size() + kPageBytes - 1) / kPageBytes;

    std::vector<uint32_t> used;
    std::vector<uint64_t> words;
    for (size_t from = 0; from < count; from += kWordsAtOnce) {
        words.resize(std::min(kWordsAtOnce, count - from));
        const size_t length = words.size() * sizeof(uint64_t);
        const auto offset = static_cast<off_t>((firstPage + from) * sizeof(uint64_t));
        const bool known =
            map >= 0 && pread(map, words.data(), length, offset) == static_cast<ssize_t>(length);
        for (size_t page = 0; page < words.size(); ++page)
            if (!known || (words[page] & kPresentOrSwapped) != 0)
                used.push_back(static_cast<uint32_t>(from + page));
    }
    if (map >= 0)
        close(map);
    return used;
}

} // namespace tonebench
