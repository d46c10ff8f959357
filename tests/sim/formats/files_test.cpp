#include "image_fixture.h"
#include "sim/formats/input_file.h"
#include "sim/formats/output_file.h"
#include "sim/formats/overwrite_guard.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

namespace tonebench {
namespace {

namespace fs = std::filesystem;
using namespace std::string_literals;

class Files : public testing::Test {
protected:
    ptrdiff_t fileCount() const {
        return std::distance(fs::directory_iterator(folder_.path()), {});
    }

    static void save(const std::string& path, std::string_view text) {
        OutputFile file(path);
        file.write(text);
        file.commit();
    }

    ScratchFolder folder_;
};

TEST_F(Files, WideTextBecomesUtf8) {
    // The last character, a treble clef, is a surrogate pair.
    EXPECT_EQ(decodeText("\xff\xfe"
                         "a\0b\0c\0d\0e\0f\0g\0h\0i\0j\0k\0l\0\r\0\n\0"
                         "\xf8\0\xac\x20\x34\xd8\x1e\xdd"s),
              "abcdefghijkl\n\u00f8\u20ac\U0001d11e");
}

TEST_F(Files, LinesKeepTheirNumbers) {
    const std::string text = readTextFile(folder_.write("text", " a \r\n\r\n\tb\rc"));
    EXPECT_EQ(trimmedLines(text), (std::vector<std::string_view>{"a", "", "b", "c"}));
}

TEST_F(Files, BinaryAndOversizedInputIsRefused) {
    EXPECT_TRUE(refuses([&] { readTextFile(folder_.write("a", "a\1b")); }, "not a text file"));
    const std::string path = folder_.write("b", std::string(2049, 'x'));
    EXPECT_EQ(readFile(path, 2049).size(), 2049);
    EXPECT_TRUE(refuses([&] { readFile(path, 2048); }, "too large"));
}

TEST_F(Files, AnOlderFileSurvivesUntilTheCommit) {
    const std::string path = folder_.write("out", "old");
    fs::permissions(path, fs::perms::owner_read | fs::perms::owner_write);
    const std::string large(200'000, 'x');
    OutputFile(path).write(large);
    EXPECT_EQ(fileCount(), 1);

    OutputFile file(path);
    file.write(large);
    file.write("end");
    file.overwrite(1, "yz");
    EXPECT_EQ(readFile(path), "old");
    file.commit();
    EXPECT_EQ(readFile(path), "xyz" + large.substr(3) + "end");
    EXPECT_EQ(fs::status(path).permissions(), fs::perms::owner_read | fs::perms::owner_write);
    EXPECT_EQ(fileCount(), 1);
}

TEST_F(Files, AFailedWriteCannotBeCommitted) {
    const std::string path = folder_.write("out", "old");
    OutputFile file(path);
    rlimit usual{};
    getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit small{1000, usual.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &small);
    const auto refused = refuses([&] { file.write(std::string(200'000, 'x')); }, path);
    setrlimit(RLIMIT_FSIZE, &usual);
    std::signal(SIGXFSZ, handler);

    EXPECT_TRUE(refused);
    EXPECT_TRUE(refuses([&] { file.commit(); }, path));
    EXPECT_EQ(readFile(path), "old");
    EXPECT_EQ(fileCount(), 1);
}

TEST_F(Files, AGuardKeepsWhatIsReadBeforeOrAfterAnOutputIsOpened) {
    const std::string path = folder_.write("in", "old");
    {
        const OverwriteGuard guard;
        OutputFile early(path);
        EXPECT_EQ(readFile(path), "old");
        EXPECT_TRUE(refuses([] { OverwriteGuard::checkOpenOutputs(); }, "is an input"));
        EXPECT_TRUE(refuses([&] { early.commit(); }, "is an input"));
        EXPECT_TRUE(refuses([&] { save(folder_.pathOf("./in"), "new"); }, "is an input"));
        EXPECT_EQ(readFile(path), "old");
        save(folder_.pathOf("out"), "first");
        save(folder_.pathOf("out"), "second");
    }
    save(path, "new");
    EXPECT_EQ(readFile(path), "new");
}

TEST_F(Files, ABadPathIsKnownAtOnce) {
    const auto opening = [](const std::string& path) { return [path] { OutputFile file(path); }; };
    EXPECT_TRUE(refuses(opening(folder_.pathOf("no/out")), "no/out: its folder does not exist"));
    EXPECT_TRUE(refuses(opening(folder_.path()), "is a folder"));
    EXPECT_TRUE(refuses(opening(folder_.pathOf("new/")), "is a folder"));
    EXPECT_TRUE(refuses(opening(folder_.pathOf(std::string(300, 'x'))), "too long"));
    EXPECT_TRUE(refuses(opening(""), "empty"));
    fs::create_symlink("loop", folder_.pathOf("loop"));
    EXPECT_TRUE(refuses(opening(folder_.pathOf("loop")), "symbolic links"));
}

TEST_F(Files, LinksAreWrittenThrough) {
    fs::create_symlink("second", folder_.pathOf("first"));
    fs::create_symlink("target", folder_.pathOf("second"));
    for (const char* text : {"made", "replaced"}) {
        save(folder_.pathOf("first"), text);
        EXPECT_EQ(readFile(folder_.pathOf("target")), text);
        EXPECT_EQ(fs::read_symlink(folder_.pathOf("first")), "second");
    }
}

TEST_F(Files, APipeIsWrittenThrough) {
    const std::string path = folder_.pathOf("pipe");
    ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
    const int reader = open(path.c_str(), O_RDONLY | O_NONBLOCK);
    save(path, "abc");
    std::string text(8, '\0');
    EXPECT_EQ(read(reader, text.data(), text.size()), 3);
    close(reader);
    EXPECT_TRUE(fs::is_fifo(path));
}

TEST_F(Files, ARedirectedStreamKeepsItsOrder) {
    testing::internal::CaptureStdout();
    const ssize_t before = write(STDOUT_FILENO, "a", 1);
    save("/dev/fd/1", "b");
    const ssize_t after = write(STDOUT_FILENO, "c", 1);
    EXPECT_EQ(testing::internal::GetCapturedStdout(), "abc");
    EXPECT_EQ(before + after, 2);
}

} // namespace
} // namespace tonebench
