#include "sim/formats/elf_reader.h"
#include "sim/formats/input_file.h"
#include "sim/formats/record_reader.h"
#include "sim/kernel/error.h"

#include <algorithm>
#include <array>
#include <filesystem>

namespace tonebench {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kElfMagic = "\177ELF";
constexpr std::string_view kGiveAnImage = "give an ELF, Intel HEX, S-record or raw binary image";
constexpr std::string_view kUnpack = "unpack it and give the image inside";
constexpr std::string_view kCrossCompile = "build the firmware with the board's cross compiler";

/// A kind of file that would otherwise pass for a raw binary. Signatures are long enough that
/// machine code is unlikely to start with one.
struct ForeignFile {
    std::string_view signature;
    std::string_view what;
    std::string_view fix = kGiveAnImage;
    size_t offset = 0;
};

constexpr auto kForeignFiles = std::to_array<ForeignFile>({
    {"!<arch>\n", "a library of object files", "link it into a program and give that"},
    {"!<thin>\n", "a library of object files", "link it into a program and give that"},
    {"BC\xc0\xde", "LLVM bitcode", "link it into a program and give that"},
    {"PK\3\4", "a ZIP archive", kUnpack},
    {"\x1f\x8b\x08", "compressed with gzip", kUnpack},
    {"\xfd\x37zXZ", "compressed with xz", kUnpack},
    {"\x28\xb5\x2f\xfd", "compressed with zstd", kUnpack},
    {"1AY&SY", "compressed with bzip2", kUnpack, 4},
    {"7z\xbc\xaf", "a 7-Zip archive", kUnpack},
    {"Rar!\x1a", "a RAR archive", kUnpack},
    {"ustar", "a tar archive", kUnpack, 257},
    {"\x27\x05\x19\x56", "a U-Boot uImage", "give the ELF file or binary that it was made from"},
    {"MZ\x90\0"sv, "a Windows program", kCrossCompile},
    {"MZx\0"sv, "a Windows program", kCrossCompile},
    {"\xcf\xfa\xed\xfe", "a macOS program", kCrossCompile},
    {"\xca\xfe\xba\xbe", "a Java class or a macOS program", kCrossCompile},
    {"%PDF-", "a PDF document"},
    {"\xd0\xcf\x11\xe0", "an office document"},
    {"\x89PNG", "a PNG picture"},
    {"\xff\xd8\xff", "a JPEG picture"},
    {"GIF8", "a GIF picture"},
    {"RIFF", "a WAV or other media file"},
    {"OggS", "an Ogg sound file"},
    {"fLaC", "a FLAC sound file"},
    {"ID3", "an MP3 sound file"},
    {"MThd", "a MIDI file"},
    {"version https://git-lfs", "a Git LFS pointer", "fetch the real file with `git lfs pull`"},
});

void rejectForeignFile(const std::string& path, std::string_view bytes) {
    for (const ForeignFile& kind : kForeignFiles)
        if (bytes.substr(std::min(kind.offset, bytes.size())).starts_with(kind.signature))
            throw InputError("{}: this is {}, not firmware; {}", path, kind.what, kind.fix);
}

bool hasExtension(const std::string& path, std::initializer_list<std::string_view> extensions) {
    std::string extension = std::filesystem::path(path).extension();
    for (char& c : extension)
        c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    return std::find(extensions.begin(), extensions.end(), extension) != extensions.end();
}

/// A few instructions can be free of control characters by chance, but are hardly ever plain ASCII.
bool couldBeCode(std::string_view text) {
    const auto high = std::count_if(text.begin(), text.end(), [](char c) { return c & 0x80; });
    const bool hasLines = text.size() > 64 && text.find('\n') != text.npos;
    return !hasLines && 5 * static_cast<size_t>(high) > text.size();
}

[[noreturn]] void rejectText(const std::string& path, std::string_view text) {
    const auto has = [text](std::string_view word) { return text.find(word) != text.npos; };
    if (text.find_first_not_of(" \t\n") == std::string_view::npos)
        throw InputError("{}: the file is blank; build the firmware again", path);
    if (has("<!DOCTYPE html") || has("<!doctype html") || has("<html"))
        throw InputError("{}: this is a web page, not firmware; download the raw file", path);
    if (hasExtension(path, {".s", ".asm"}))
        throw InputError("{}: this is assembly source, not an image; assemble and link it, and "
                         "give the ELF file",
                         path);
    if (hasExtension(path, {".c", ".h", ".cpp", ".cc"}) || has("#include") || has("int main"))
        throw InputError("{}: this is C source, not an image; compile and link it, and give the "
                         "ELF file",
                         path);
    throw InputError("{}: this is text, but holds no whole Intel HEX record or S-record; {}", path,
                     kGiveAnImage);
}

/// False if the text holds no record.
bool readTextImage(Image& image, std::string_view text) {
    const std::vector<std::string_view> lines = trimmedLines(text);
    for (const std::string_view line : lines) {
        if (const std::optional<ImageFormat> format = recordFormatOf(line)) {
            image.format = *format;
            readRecords(image, lines);
            return true;
        }
    }
    return false;
}

void readRawImage(Image& image, std::string_view bytes) {
    // Any bytes could be machine code, so here alone the name is evidence.
    if (hasExtension(image.path, {".elf", ".axf", ".o", ".hex", ".ihex", ".ihx", ".srec", ".s19",
                                  ".s28", ".s37", ".mot"}))
        throw InputError("{}: damaged, or not the format that its name says; build it again, or "
                         "name it .bin if it is a raw binary",
                         image.path);
    if (bytes.find_first_not_of('\0') == bytes.npos ||
        bytes.find_first_not_of('\xff') == bytes.npos)
        throw InputError("{}: every byte is {:#04x}, so it holds no program; build it again",
                         image.path, static_cast<uint8_t>(bytes[0]));
    image.format = ImageFormat::Raw;
    image.segments.push_back({0, {bytes.begin(), bytes.end()}});
}

void readAnyFormat(Image& image, std::string& bytes) {
    if (bytes.empty())
        throw InputError("{}: the file is empty; build the firmware again", image.path);
    if (kElfMagic.starts_with(std::string_view(bytes).substr(0, kElfMagic.size())))
        return readElf(image, bytes);
    rejectForeignFile(image.path, bytes);

    if (const std::optional<std::string> text = decodeText(bytes)) {
        if (readTextImage(image, *text))
            return;
        if (!couldBeCode(*text))
            rejectText(image.path, *text);
    } else if (recordFormatOf(bytes)) {
        // Records with padding after them, or with stray bytes whose line is worth naming.
        bytes.erase(bytes.find_last_not_of("\0\x1a\xff"sv) + 1);
        if (readTextImage(image, decodeText(bytes).value_or(bytes)))
            return;
    }
    readRawImage(image, bytes);
}

} // namespace

Image loadImage(const std::string& path) {
    Image image;
    image.path = path;
    std::string bytes = readFile(path);
    readAnyFormat(image, bytes);
    if (image.segments.empty())
        throw InputError("{}: there is no code or data in it to load; check how it was linked",
                         path);
    return image;
}

} // namespace tonebench
