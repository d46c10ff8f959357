#include "firmware/toolchain/compiler/source_files.h"

#include "firmware/toolchain/compiler/front_end.h"
#include "sim/formats/input_file.h"
#include "sim/kernel/error.h"

#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Path.h>

#include <map>

namespace tonebench::compiler {
namespace {

namespace vfs = llvm::vfs;

/// Any other file may be data for #embed, which must stay as it is.
bool isNamedAsSource(llvm::StringRef path) {
    return llvm::is_contained({".c", ".h", ".i", ".inc", ".def", ".s", ".sx"},
                              llvm::sys::path::extension(path).lower());
}

class SourceFile final : public vfs::File {
public:
    SourceFile(vfs::Status status, llvm::StringRef text)
        : status_(std::move(status)), text_(text) {}

    llvm::ErrorOr<vfs::Status> status() override { return status_; }
    llvm::ErrorOr<std::unique_ptr<llvm::MemoryBuffer>> getBuffer(const llvm::Twine& name,
                                                                 int64_t /*size*/,
                                                                 bool /*terminated*/,
                                                                 bool /*isVolatile*/) override {
        return llvm::MemoryBuffer::getMemBufferCopy(text_, name);
    }
    std::error_code close() override { return {}; }

private:
    vfs::Status status_;
    llvm::StringRef text_;
};

class SourceFiles final : public vfs::ProxyFileSystem {
public:
    SourceFiles() : ProxyFileSystem(vfs::getRealFileSystem()) {}

    /// With the size of the text, which clang holds against what it reads.
    llvm::ErrorOr<vfs::Status> status(const llvm::Twine& path) override {
        llvm::ErrorOr<vfs::Status> real = ProxyFileSystem::status(path);
        if (!real || real->isDirectory())
            return real;
        const std::optional<std::string>& text = textOf(path.str());
        if (!text)
            return std::make_error_code(std::errc::io_error);
        return vfs::Status::copyWithNewSize(*real, text->size());
    }

    llvm::ErrorOr<std::unique_ptr<vfs::File>> openFileForRead(const llvm::Twine& path) override {
        const llvm::ErrorOr<vfs::Status> found = status(path);
        if (!found)
            return found.getError();
        if (found->isDirectory())
            return ProxyFileSystem::openFileForRead(path);
        return std::make_unique<SourceFile>(*found, *textOf(path.str()));
    }

private:
    /// Nothing if it cannot be read. That is told here, as no exception may pass through clang.
    const std::optional<std::string>& textOf(const std::string& path) {
        const auto [entry, isNew] = texts_.try_emplace(path);
        try {
            if (isNew) {
                const std::string bytes = readFile(path);
                entry->second = isNamedAsSource(path) ? decodeText(bytes).value_or(bytes) : bytes;
            }
        } catch (const InputError& error) {
            fmt::print(stderr, "{}: {}\n", kProgramName, error.what());
        }
        return entry->second;
    }

    std::map<std::string, std::optional<std::string>> texts_;
};

} // namespace

llvm::IntrusiveRefCntPtr<vfs::FileSystem> sourceFiles() {
    return llvm::makeIntrusiveRefCnt<SourceFiles>();
}

} // namespace tonebench::compiler
