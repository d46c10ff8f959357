#include "checks.h"
#include "sim/formats/input_file.h"
#include "tests/support/scratch_folder.h"

namespace tonebench::toolchain {
namespace {

class Programs : public testing::Test {
protected:
    /// Runs shell commands in the folder, where `as`, `ld` and `objdump` are ours.
    int run(const std::string& commands) {
        std::string script = fmt::format("ar() {{ '{}' \"$@\"; }}; ", ARCHIVER);
        for (const char* name : {"as", "ld", "objdump"})
            script += fmt::format("{0}() {{ '{1}/tonebench-avr32-{0}' \"$@\"; }}; ", name,
                                  PROGRAM_FOLDER);
        const int status = folder.run(script + "{ " + commands + "; } > output 2>&1");
        output = folder.read("output");
        return status;
    }

    ScratchFolder folder;
    std::string output;
};

TEST_F(Programs, PassOverLibraryMembersForAnotherMachine) {
    folder.write("main.s", ".globl _start; _start: rcall light");
    folder.write("light.s", ".globl light; light: ret r12");
    ASSERT_EQ(run("as -o main.o main.s && as -o light.o light.s && cp /bin/true host.o && "
                  "ar rcS mixed.a host.o light.o && ar rcS host.a host.o && ld main.o mixed.a"),
              0)
        << output;
    EXPECT_EQ(run("ld main.o host.a"), 2);
    EXPECT_NE(output.find("host.a: not built for AVR32"), std::string::npos) << output;
}

TEST_F(Programs, BuildAndListAProgramWithALibrary) {
    folder.write("io.s", "LED = 3\r\n");
    folder.write("main.s",
                 ".include \"io.s\"\n.globl _start\n_start: mov r12, LED + EXTRA\nrcall light\n");
    folder.write("light.s", ".globl light; light: ret r12");
    folder.write("unused.s", ".globl unused; unused: rcall missing");
    ASSERT_EQ(run("as -gstabs --defsym EXTRA=1 --MD main.d -o main.o main.s && as -o "
                  "a_long_member_name.o < light.s && "
                  "as -mpart=ap7000 unused.s -o unused.o && ar rc libled.a unused.o "
                  "a_long_member_name.o && "
                  "ld main.o -L. --start-group -lled --end-group -Ttext=100 -Map main.map -o "
                  "main.elf && objdump -d main.elf"),
              0)
        << output;
    EXPECT_EQ(output,
              "\nmain.elf:     file format elf32-avr32\n\n\nDisassembly of section .text:\n\n"
              "00000100 <_start>:\n"
              " 100:\t30 4c       \tmov\tr12,4\n"
              " 102:\te0 a0 00 02 \trcall\t106 <light>\n\n"
              "00000106 <light>:\n"
              " 106:\t5e fc       \tretal\tr12\n");
    EXPECT_EQ(readFile(folder.pathOf("main.d")), "main.o: main.s io.s\n");
    EXPECT_TRUE(mentions(readFile(folder.pathOf("main.map")), "libled.a(a_long_member_name.o)"));

    ASSERT_EQ(run("objdump -Sl main.elf && objdump -htrs main.o && objdump -dr main.o"), 0)
        << output;
    for (const char* part :
         {"main.s:4\nrcall light\n 102:", "  0 .text         00000006",
          "00000000 g       .text\t00000000 _start", "00000002 R_AVR32_22H_PCREL  light",
          " 0000 304ce0a0 0000 ", "\t\t\t2: R_AVR32_22H_PCREL\tlight"})
        EXPECT_TRUE(mentions(output, part));
}

TEST_F(Programs, DisassembleARawImage) {
    folder.write("image.bin", "\xc0\x28\xd7\x03\xe0");
    ASSERT_EQ(run("objdump -D -b binary -m avr32 --adjust-vma=0xa0000000 image.bin"), 0) << output;
    EXPECT_TRUE(mentions(
        output,
        "a0000000:\tc0 28       \trjmp\t0xa0000004\na0000002:\td7 03       \tnop\na0000004:\te0 "));
}

TEST_F(Programs, GiveOneLineForBadInputAndLoseNothing) {
    folder.write("bad.s", "frob");
    folder.write("good.s", "nop");
    folder.write("a.out", "precious");
    const std::pair<const char*, const char*> cases[] = {
        {"as bad.s", "bad.s:1: unknown instruction"},
        {"as missing.s", "missing.s"},
        {"as good.s -o good.s", "is an input"},
        {"as --frob good.s", "unknown option --frob"},
        {"as good.s -o", "-o needs a value"},
        {"ld", "no input files"},
        {"ld good.s", "not an ELF file"},
        {"ld -lnone", "cannot find -lnone"},
        {"ld -Ttext=zz", "not a 32-bit number"},
        {"ld -T script.ld", "linker scripts are not supported"},
        {"objdump good.s", "say what to show"},
        {"objdump -d /bin/sh", "not built for AVR32"},
    };
    for (const auto& [command, message] : cases) {
        EXPECT_EQ(run(command), 2) << command;
        EXPECT_TRUE(mentions(output, message));
        EXPECT_EQ(output.find('\n'), output.size() - 1) << output;
    }
    EXPECT_EQ(readFile(folder.pathOf("a.out")), "precious");
    EXPECT_EQ(readFile(folder.pathOf("good.s")), "nop");
}

} // namespace
} // namespace tonebench::toolchain
