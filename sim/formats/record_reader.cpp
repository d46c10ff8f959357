#include "sim/formats/record_reader.h"

#include "sim/formats/segment_map.h"
#include "sim/kernel/error.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace tonebench {
namespace {

using Bytes = std::span<const uint8_t>;

constexpr std::string_view kRebuild = "copy or build the file again";

int hexDigit(char c) {
    if (c >= '0' && c <= '9')
        return c - '0';
    const int letter = (c | 0x20) - 'a';
    return letter >= 0 && letter < 6 ? letter + 10 : -1;
}

bool startsSRecord(std::string_view line) {
    return line.size() >= 2 && (line[0] == 'S' || line[0] == 's') && line[1] >= '0' &&
           line[1] <= '9';
}

uint32_t bigEndian(Bytes bytes) {
    return loadValue(bytes.data(), static_cast<unsigned>(bytes.size()), ByteOrder::Big);
}

class RecordReader {
public:
    explicit RecordReader(Image& image) : image_(image) {}

    void read(const std::vector<std::string_view>& lines) {
        for (std::string_view line : lines) {
            ++lineNumber_;
            line = line.substr(0, std::min(line.find_first_of(";#"), line.find("//")));
            if (line.empty())
                continue;
            if (image_.format == ImageFormat::IntelHex)
                readIntelRecord(line);
            else
                readSRecord(line);
        }
        if (!ended_)
            throw InputError("{}: cut short, with no end record after line {}; {}", image_.path,
                             lineNumber_, kRebuild);
        image_.segments = memory_.segments();
    }

private:
    enum IntelType : uint8_t { Data, End, SegmentBase, SegmentStart, LinearBase, LinearStart };

    [[noreturn]] void fail(std::string_view cause, std::string_view fix = kRebuild) const {
        throw InputError("{}:{}: {}; {}", image_.path, lineNumber_, cause, fix);
    }

    /// The bytes between a record's count and its checksum. A record has `uncounted` bytes more
    /// than its count says, and they add up to `sum`.
    Bytes decode(std::string_view digits, size_t uncounted, uint8_t sum) {
        record_.clear();
        size_t count = 0;
        for (const char c : digits) {
            if (c == ' ' || c == '\t')
                continue;
            const int digit = hexDigit(c);
            if (digit < 0)
                fail(c > ' ' && c < 0x7f ? fmt::format("'{}' is not a hexadecimal digit", c)
                                         : fmt::format("byte {:#04x} is not a hexadecimal digit",
                                                       static_cast<uint8_t>(c)));
            if (count++ % 2 == 0)
                record_.push_back(0);
            record_.back() = static_cast<uint8_t>(record_.back() << 4 | digit);
        }
        if (record_.size() < 2 || count < 2 * (record_[0] + uncounted))
            fail("the record is cut short");
        if (count > 2 * (record_[0] + uncounted))
            fail("the record is longer than its count says");
        const auto expected =
            static_cast<uint8_t>(sum - std::accumulate(record_.begin(), record_.end() - 1, 0));
        if (record_.back() != expected)
            fail(fmt::format("the checksum is {:02X} but the record's bytes give {:02X}",
                             record_.back(), expected));
        return Bytes(record_).subspan(1, record_.size() - 2);
    }

    void store(uint64_t address, Bytes data) {
        if (address + data.size() > uint64_t{1} << 32)
            fail("the record runs past the end of the address space");
        if (const auto clash = memory_.add(static_cast<uint32_t>(address), data))
            fail(fmt::format("the record overlaps an earlier one at {:#010x}", *clash),
                 "link the parts at different addresses");
    }

    /// In a joined file, the first part that names a start wins: it is the boot loader.
    void startAt(uint32_t address) { image_.entry = image_.entry.value_or(address); }

    void readIntelRecord(std::string_view line) {
        if (line[0] != ':')
            fail("an Intel HEX record starts with ':'", "mend or remove this line");
        const Bytes record = decode(line.substr(1), 5, 0);
        const uint32_t offset = bigEndian(record.first(2));
        const uint8_t type = record[2];
        const Bytes data = record.subspan(3);

        constexpr std::array<size_t, 6> kDataBytes{0, 0, 2, 4, 2, 4};
        if (type >= kDataBytes.size())
            fail(fmt::format("Intel HEX has no record type {:02X}", type));
        if (type != Data && data.size() != kDataBytes[type])
            fail(fmt::format("a record of type {:02X} holds {} bytes, not {}", type,
                             kDataBytes[type], data.size()));
        ended_ = type == End;
        if (type == Data) {
            // Only a segment wraps round at 64 KB.
            const size_t head = std::min<size_t>(data.size(), segmented_ ? 0x10000 - offset : 255);
            store(uint64_t{base_} + offset, data.first(head));
            store(base_, data.subspan(head));
        } else if (type == SegmentStart) {
            startAt(bigEndian(data.first(2)) * 16 + bigEndian(data.last(2)));
        } else if (type == LinearStart) {
            startAt(bigEndian(data));
        } else {
            // An end record has no data, so a further part starts from base 0.
            segmented_ = type == SegmentBase;
            base_ = bigEndian(data) << (segmented_ ? 4 : 16);
        }
    }

    void readSRecord(std::string_view line) {
        if (line == "S")
            fail("the record is cut short");
        if (!startsSRecord(line))
            fail("an S-record starts with 'S' and a digit", "mend or remove this line");
        const int type = line[1] - '0';
        const Bytes record = decode(line.substr(2), 1, 0xff);
        constexpr std::array<size_t, 10> kAddressBytes{2, 2, 3, 4, 0, 2, 3, 4, 3, 2};
        if (kAddressBytes[type] == 0)
            fail("there is no record type S4");
        if (record.size() < kAddressBytes[type])
            fail("the record is too short for its address");
        const uint32_t address = bigEndian(record.first(kAddressBytes[type]));

        // Where a program has no start address, some tools end with the count and others give 0.
        ended_ = type >= 5;
        if (type >= 1 && type <= 3) {
            store(address, record.subspan(kAddressBytes[type]));
            ++dataRecords_;
            return;
        }
        if ((type == 5 || type == 6) && address != dataRecords_)
            fail(fmt::format("{} data records are announced but there are {}", address,
                             dataRecords_));
        if (type >= 7 && address != 0)
            startAt(address);
        dataRecords_ = 0;
    }

    Image& image_;
    SegmentMap memory_;
    std::vector<uint8_t> record_;
    size_t lineNumber_ = 0;
    bool ended_ = false;
    uint32_t base_ = 0;
    bool segmented_ = false;
    uint32_t dataRecords_ = 0;
};

} // namespace

std::optional<ImageFormat> recordFormatOf(std::string_view line) {
    constexpr size_t kShortestRecord = 10;
    if (line.size() < kShortestRecord ||
        !std::all_of(line.begin() + 1, line.begin() + kShortestRecord,
                     [](char c) { return hexDigit(c) >= 0 || c == ' '; }))
        return std::nullopt;
    if (line[0] == ':')
        return ImageFormat::IntelHex;
    return startsSRecord(line) ? std::optional(ImageFormat::SRecord) : std::nullopt;
}

void readRecords(Image& image, const std::vector<std::string_view>& lines) {
    RecordReader(image).read(lines);
}

} // namespace tonebench
