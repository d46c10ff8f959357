#include "workbench.h"

#include <gmock/gmock.h>

namespace tonebench {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

/// The programs in programs/ check themselves.
using CompiledProgram = testing::TestWithParam<std::tuple<std::string, std::string>>;

TEST_P(CompiledProgram, Passes) {
    const auto& [name, level] = GetParam();
    Workbench bench;
    ASSERT_EQ(bench.cc(fmt::format("-g -{} -Wl,--stack=16K '{}/programs/{}.c'", level,
                                   SOURCE_FOLDER, name)),
              0)
        << bench.printed;
    EXPECT_TRUE(bench.runsWell()) << bench.printed;
}

INSTANTIATE_TEST_SUITE_P(Compiler, CompiledProgram,
                         testing::Combine(testing::Values("convention", "operations", "extensions"),
                                          testing::Values("O0", "O2", "Os")),
                         [](const auto& run) {
                             return std::get<0>(run.param) + "_" + std::get<1>(run.param);
                         });

class Compiler : public testing::Test, protected Workbench {
protected:
    std::string assemblyOf(std::string_view source, std::string_view options = "-O2") {
        write("a.c", source);
        EXPECT_EQ(cc(fmt::format("{} -S -o - a.c", options)), 0) << printed;
        return printed;
    }

    bool exists(std::string_view name) const { return std::filesystem::exists(pathOf(name)); }
};

TEST_F(Compiler, UsesTheMachinesOwnInstructions) {
    const std::pair<const char*, const char*> cases[] = {
        {"int f(int* p, int i) { return p[i]; }", R"(ld.w.r12, r12\[r11 << 2\])"},
        {"void f(volatile int* p, int n) { while (n--) *p++; }", R"(\+\+)"},
        {"int f(int a, int b, int c) { return a + b * c; }", "mac.r12"},
        {"long long f(long long s, int a, int b) { return s + (long long)a * b; }", "macs.d"},
        {"int f(int a, int b) { return a < b ? a : b; }", "min"},
        {"int f(unsigned a) { return a >> 3 & 31; }", "bfextu.r12, r12, 3, 5"},
        {"int f(int a, int b) { return (a & ~0xf0) | (b << 4 & 0xf0); }", "bfins.r12, r11, 4, 4"},
        {"double f(double* p) { return *p; }", "ld.d.r10"},
        {"void g(void); int f(void) { g(); return 1; }", "popm.pc, r12=1"},
        {"void f(volatile int* p, int a) { if (a) *p = a; }", "reteq"},
    };
    for (const auto& [source, expected] : cases)
        EXPECT_THAT(assemblyOf(source), ContainsRegex(expected));
}

TEST_F(Compiler, DividesOnceForQuotientAndRemainder) {
    const std::string code = assemblyOf("int f(int a, int b) { return a / b ^ a % b; }");
    EXPECT_THAT(code, HasSubstr("divs"));
    EXPECT_THAT(code, Not(ContainsRegex("divs.*divs|mul")));
}

TEST_F(Compiler, ReusesTheFlagsOfASubtraction) {
    EXPECT_THAT(assemblyOf("void f(volatile int* p, int n) { do *p; while (--n); }"),
                Not(HasSubstr("cp.w")));
}

TEST_F(Compiler, KeepsVolatileBitFieldsAWordWide) {
    for (const char* level : {"-O0", "-O2"})
        EXPECT_THAT(assemblyOf("struct R { unsigned a : 8, b : 8, c : 16; };"
                               "int f(volatile struct R* r) { r->b = 1; return r->c; }",
                               level),
                    Not(ContainsRegex(R"((ld|st)\.[su]?[bh])")));
}

TEST_F(Compiler, KeepsVariablesInRegistersAcrossAWriteToABitField) {
    const std::string code =
        assemblyOf("struct R { unsigned a : 16, b : 16; }; int x, y;"
                   "void f(volatile struct R* r) { r->a = x / y; r->b = x / y; }");
    EXPECT_THAT(code, HasSubstr("divs"));
    EXPECT_THAT(code, Not(ContainsRegex("divs.*divs")));
}

TEST_F(Compiler, KeepsALoopThatNeverEnds) {
    write("a.c", "int flag; int main(void) { while (!flag); return 0; }");
    ASSERT_EQ(cc("-O2 a.c"), 0) << printed;
    EXPECT_FALSE(runsWell());
}

TEST_F(Compiler, AcceptsOldCAndMixedSources) {
    write("a.c", "int shared; inline int one() { return 1; }\n"
                 "main() { set(300); return shared + one() + two() + three() != 50; }");
    write("b.c", "int shared; set(x) char x; { shared = x; return; }");
    write("two.s", ".global two\ntwo: mov r12, 2\n retal r12\n");
    write("three.S", ".global three\nthree: mov r12, THREE\n retal r12\n");
    ASSERT_EQ(cc("-DTHREE=3 a.c b.c two.s three.S"), 0) << printed;
    EXPECT_THAT(printed, HasSubstr("a.c:2:10: warning: "));
    EXPECT_TRUE(runsWell()) << printed;
}

TEST_F(Compiler, AcceptsAVoidFunctionThatIsCalledBeforeItIsDeclared) {
    write("a.c", R"(int total;
        static int later(void) { add(4); return total; }
        int main() { add(3); twice(); return later() != 10; }
        void add(short n) { total += n; }
        void twice(void);
        void twice(void) { add(total); })");
    for (const char* level : {"-O0", "-O2"}) {
        ASSERT_EQ(cc(fmt::format("{} -g a.c", level)), 0) << printed;
        EXPECT_THAT(printed, HasSubstr("a.c:4:14: warning: 'add' was called before"));
        EXPECT_TRUE(runsWell()) << level << printed;
    }
    write("b.c", "int main() { return half(1); } double half(int n) { return n / 2.0; }");
    EXPECT_EQ(cc("b.c"), 1);
    EXPECT_THAT(printed, HasSubstr("conflicting types for 'half'"));
}

TEST_F(Compiler, LetsVariablesHaveTheNamesOfUndeclaredLibraryFunctions) {
    write("a.c", R"(int index, round = 2; short log[2] = {3, 4};
        int f(int sqrt, int x) { int floor = sqrt; return floor + x; }
        volatile double n = 9;
        int main() { index = 1; return f(log[index], round) + sqrt(n) + floor(n) != 18; })");
    ASSERT_EQ(cc("a.c -lm"), 0) << printed;
    EXPECT_TRUE(runsWell()) << printed;
    write("b.c", "#include <math.h>\nint round;");
    EXPECT_EQ(cc("-c b.c"), 1);
}

TEST_F(Compiler, WorksOutMathematicsInStaticInitializers) {
    write("a.c", R"(#include <math.h>
        #define NOTE(n) 440 * pow(2, (n) / 12.0)
        const int notes[] = {NOTE(0), NOTE(3), [3] = round(NOTE(-9))};
        float root = sqrtf(2);
        int main(void) {
            { static struct { double half; } s = {sin(M_PI / 6)}; if (fabs(s.half - 0.5) > 1e-15) return 1; }
            return notes[0] != 440 || notes[1] != 523 || notes[3] != 262 || root != 1.41421356f;
        })");
    ASSERT_EQ(cc("-g -Wall -Werror a.c -lm"), 0) << printed;
    EXPECT_TRUE(runsWell()) << printed;
    for (const char* wrong : {"double x; double y = sin(x);", "double y[] = {sin(1), log(-1)};",
                              "int f(void); int *p = (int[]){f()};",
                              "int f(void); void g(void) { static int n = f(); }"}) {
        write("b.c", fmt::format("#include <math.h>\n{}\ndouble fine = cos(1);", wrong));
        EXPECT_EQ(cc("-c b.c"), 1) << wrong;
        EXPECT_THAT(printed, HasSubstr("not a compile-time constant")) << wrong;
    }
}

TEST_F(Compiler, HasTheHelpersThatObjectsFromGccCall) {
    // GCC branches on the flags that a comparison leaves.
    write("less.s", ".global less\nless: pushm lr\n call __avr32_f32_cmp_lt\n"
                    " moveq r12, 5\n movne r12, 7\n popm pc\n");
    write("a.c", R"(int less(float, float);
        double __avr32_s32_to_f64(int), __avr32_f64_div(double, double);
        long long __avr32_smod64(long long, long long), __avr32_asr64(long long, int);
        int main(void) {
            return less(1, 2) != 7 || less(2, 2) != 5 || less(__builtin_nanf(""), 2) != 5 ||
                   __avr32_f64_div(__avr32_s32_to_f64(-3), 2) != -1.5 ||
                   __avr32_smod64(-10000000007, 10) != -7 || __avr32_asr64(-1LL << 40, 38) != -4;
        })");
    ASSERT_EQ(cc("-w a.c less.s"), 0) << printed;
    EXPECT_TRUE(runsWell()) << printed;
}

TEST_F(Compiler, LinksNoAllocatorUnlessOneIsUsed) {
    write("a.c", "int main(void) { return 0; }");
    ASSERT_EQ(cc("a.c -Wl,-Map,a.map"), 0) << printed;
    EXPECT_EQ(shell("grep -q main a.map && ! grep malloc a.map"), 0) << printed;
}

TEST_F(Compiler, KnowsTheTypesOfUndeclaredMathematicalFunctions) {
    write("a.c", "volatile int n = 9; int main(void) { return sqrt(n) != 3; }");
    ASSERT_EQ(cc("a.c -lm"), 0) << printed;
    EXPECT_TRUE(runsWell()) << printed;
}

TEST_F(Compiler, AcceptsTheOptionsOfCourseMakefiles) {
    write("a.c", R"(int main() { asm(""); return 0; })");
    ASSERT_EQ(
        cc("-mpart=ap7000 -march=ap -mrelax -masm-addr-pseudos -O1 -gstabs -pipe -std=gnu99 "
           "-pedantic -Wall -Wextra -Wlogical-op -Werror -fsection-anchors -fno-tree-pre "
           "-ffunction-sections --param max-inline-insns-single=9 -Wl,--gc-sections,-Map,a.map "
           "-lavr32b-interrupts -lm a.c"),
        0)
        << printed;
    EXPECT_EQ(printed, "");
    EXPECT_TRUE(exists("a.map"));
    EXPECT_TRUE(runsWell()) << printed;
}

TEST_F(Compiler, NamesItsOutputsAsGccDoes) {
    write("a.h", "");
    write("a.c", "#include \"a.h\"\n");
    ASSERT_EQ(shell("mkdir out && tonebench-avr32-cc -MMD -c a.c -o out/b.o && cat out/b.d"), 0);
    EXPECT_EQ(printed, "out/b.o: a.c a.h\n");
    ASSERT_EQ(cc("-MM a.c"), 0);
    EXPECT_EQ(printed, "a.o: a.c a.h\n");
    ASSERT_EQ(cc("-c a.c") + cc("-S a.c"), 0);
    EXPECT_TRUE(exists("out/b.o") && exists("a.o") && exists("a.s"));
}

TEST_F(Compiler, DescribesLinesAndVariables) {
    write("a.c", "struct { char pad; short level; } state = {1, -2};\n"
                 "int main(void) {\n"
                 "    __builtin_trap();\n"
                 "}\n");
    ASSERT_EQ(cc("-g -O2 a.c"), 0) << printed;
    EXPECT_EQ(shell("tonebench run a.out --headless --for 10ms --starved 'state.level == -2'"), 1);
    EXPECT_THAT(printed, HasSubstr("a.c:3"));
}

TEST_F(Compiler, ExplainsMistakes) {
    write("good.c", "int main(void) { return 0; }");
    write("syntax.c", "int f(void) { return x; }");
    write("undefined.c", "void g(void); int main(void) { g(); }");
    write("large.c", "char large[40000]; int main(void) { return large[0]; }");
    write("handler.c", "__attribute__((interrupt(\"most\"))) void f(void) {}");
    write("range.c", "void f(void) { __asm__(\"sleep %0\" :: \"Ku08\"(256)); }");
    const std::pair<const char*, const char*> cases[] = {
        {"", "no input files"},
        {"absent.c", "absent.c"},
        {"good.c -o", "-o needs a value"},
        {"good.c -o good.c", "is an input"},
        {"-c good.c large.c -o a.out", "-o names one file"},
        {"-mpart=uc3a0512 good.c", "use -mpart=ap7000"},
        {"--nonsense good.c", "--nonsense"},
        {"a.cpp", "only C and assembly"},
        {"syntax.c", "syntax.c:1:22: error: "},
        {"undefined.c", "undefined reference to `g'"},
        {"large.c", "CPUSRAM"},
        {"handler.c", R"("none", "half" or "full")"},
        {"range.c", "range.c:1:"},
    };
    for (const auto& [arguments, message] : cases) {
        EXPECT_THAT(cc(arguments), testing::AnyOf(1, 2)) << arguments;
        EXPECT_THAT(printed, HasSubstr(message));
        EXPECT_FALSE(exists("a.out")) << arguments;
    }
}

} // namespace
} // namespace tonebench
