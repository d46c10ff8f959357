#include "firmware/toolchain/assembler/matcher.h"

#include "sim/kernel/bits.h"
#include "sim/kernel/error.h"

#include <algorithm>
#include <charconv>
#include <utility>

namespace tonebench::toolchain::assembly {
namespace {

using avr32::Encoding;
using avr32::kLr;
using avr32::kPc;
using avr32::kSp;
using avr32::Op;
using avr32::Operand;
using avr32::OperandType;

/// The number in a name such as r12, cr3 or cp1.
std::optional<int32_t> numberAfter(std::string_view prefix, std::string_view name) {
    if (!name.starts_with(prefix))
        return std::nullopt;
    int32_t number = 0;
    const auto [end, error] =
        std::from_chars(name.data() + prefix.size(), name.data() + name.size(), number);
    if (error != std::errc() || end != name.data() + name.size() || number > 15 ||
        name.size() != prefix.size() + (number > 9 ? 2 : 1))
        return std::nullopt;
    return number;
}

std::optional<int32_t> acceptCoprocessorRegister(Scanner& scanner) {
    return numberAfter("cr", lowered(scanner.word()));
}

/// The bits of a compact list, each of which stands for the registers that `expand` gives.
template <typename Expand>
std::optional<int32_t> compactList(uint32_t registers, Expand expand) {
    int32_t list = 0;
    uint32_t covered = 0;
    for (unsigned i = 0; i < 8; ++i) {
        if ((registers & expand(i)) != 0) {
            list |= 1 << i;
            covered |= expand(i);
        }
    }
    return covered == registers ? std::optional(list) : std::nullopt;
}

class Matcher {
public:
    Matcher(const Candidate& candidate, std::string_view operands, Unit& unit)
        : row_(*candidate.row), scanner_(operands), unit_(unit) {
        form_.op = row_.op;
        if (candidate.condition)
            add(*candidate.condition);
    }

    std::optional<Form> match() {
        // The first piece of syntax starts with the mnemonic, which is already matched.
        bool inMnemonic = true;
        const auto afterMnemonic = [&](std::string_view syntax) {
            return std::exchange(inMnemonic, false)
                       ? syntax.substr(std::min(syntax.find(' '), syntax.size()))
                       : syntax;
        };
        while (form_.arguments.size() < row_.operands.size()) {
            const Operand& field = row_.operands[form_.arguments.size()];
            if (!operand(afterMnemonic(field.prefix), field))
                return std::nullopt;
        }
        if (!literal(afterMnemonic(row_.suffix)) || !scanner_.atEnd())
            return std::nullopt;
        return std::move(form_);
    }

private:
    bool add(std::optional<int64_t> value) {
        if (value)
            form_.arguments.push_back({*value});
        return value.has_value();
    }

    bool literal(std::string_view syntax) {
        if (std::exchange(bracketOmitted_, false))
            syntax.remove_prefix(1);
        for (Scanner wanted(syntax); !wanted.atEnd();) {
            if (wanted.accept("sp")) {
                if (acceptRegister(scanner_) != kSp)
                    return false;
            } else if (const std::string_view word = wanted.word(); !word.empty()) {
                if (lowered(scanner_.word()) != lowered(word))
                    return false;
            } else if (const std::string_view mark = wanted.rest().substr(0, 1);
                       !scanner_.accept(mark) || !wanted.accept(mark)) {
                return false;
            }
        }
        return true;
    }

    bool startsWithRegister() const {
        Scanner ahead = scanner_;
        ahead.accept("--");
        return acceptRegister(ahead).has_value();
    }

    bool expression(bool isAddress = false) {
        if (scanner_.atEnd() || startsWithRegister())
            return false;
        const Expression value = Expression::parse(scanner_, unit_);
        form_.arguments.push_back(isAddress ? addressArgument(value) : Argument{value});
        return true;
    }

    /// A C function may be named like a register. GNU's assembler also passes over a colon that was
    /// copied along with the label, and programs have come to rely on that.
    bool branchTarget() {
        if (scanner_.atEnd())
            return false;
        form_.arguments.push_back(addressArgument(Expression::parse(scanner_, unit_)));
        scanner_.accept(":");
        return true;
    }

    bool displacementFollows() const {
        const size_t next = form_.arguments.size() + 1;
        return next < row_.operands.size() && row_.operands[next].prefix == "[" &&
               row_.operands[next].type != OperandType::reg;
    }

    bool operand(std::string_view prefix, const Operand& field) {
        if (field.type == OperandType::number) {
            const size_t letters = prefix.size() - 2;
            return literal(prefix.substr(0, letters)) &&
                   add(numberAfter(prefix.substr(letters), lowered(scanner_.word())));
        }
        if (prefix.ends_with('[') && field.type != OperandType::reg) {
            if (!literal(prefix.substr(0, prefix.size() - 1)))
                return false;
            // `r0` alone means `r0[0]`.
            bracketOmitted_ = !scanner_.accept("[");
            return bracketOmitted_ ? add(0) : expression();
        }
        return literal(prefix) && typedOperand(field);
    }

    bool typedOperand(const Operand& field) {
        using enum OperandType;
        switch (field.type) {
        case reg:
        case pair:
            // `label` alone means `pc[distance to label]`.
            if (displacementFollows() && !startsWithRegister()) {
                bracketOmitted_ = true;
                return add(kPc) && expression(true);
            }
            return add(acceptRegister(scanner_));
        case result:
            return startsWithRegister() ? add(acceptRegister(scanner_)) : add(returnedRegister());
        case label: return branchTarget();
        case pool:
            return startsWithRegister() ? acceptRegister(scanner_) == kPc && scanner_.accept("[") &&
                                              expression() && scanner_.accept("]")
                                        : expression(true);
        case half: return add(part({"b", "t"}));
        case byte: return add(part({"b", "l", "u", "t"}));
        case lsl: return scanner_.accept("<<") ? expression() : add(0);
        case lsr: return scanner_.accept(">>") ? expression() : add(0);
        case inc: return add(scanner_.accept("++"));
        case dec: return add(scanner_.accept("--"));
        case list16: return add(integerList());
        case list8: return add(shortList());
        case setsResult: return add(returnsValue_);
        case cpList: return add(coprocessorList());
        case cpPairList:
            return add(compactList(registerList(acceptCoprocessorRegister),
                                   [](unsigned i) { return 3U << 2 * i; }));
        default: return row_.op == Op::acall ? add(acallOffset()) : expression();
        }
    }

    std::optional<int32_t> part(std::initializer_list<std::string_view> names) {
        const auto* found = std::find(names.begin(), names.end(), lowered(scanner_.word()));
        return found != names.end() ? std::optional<int32_t>(found - names.begin()) : std::nullopt;
    }

    int64_t acallOffset() {
        const int64_t entry = Expression::parseConstant(scanner_, unit_);
        if (entry < 0 || entry > 255)
            throw InputError("acall takes the number of a table entry, from 0 to 255, not {}",
                             entry);
        return 4 * entry;
    }

    int64_t returnValue() {
        const int64_t value = Expression::parseConstant(scanner_, unit_);
        if (value < -1 || value > 1)
            throw InputError("the value to return must be -1, 0 or 1, not {}", value);
        return value;
    }

    int32_t returnedRegister() {
        const int64_t value = returnValue();
        return value == 0 ? kSp : value < 0 ? kLr : kPc;
    }

    bool resultFollows() const {
        Scanner ahead = scanner_;
        return ahead.accept(",") && acceptRegister(ahead) == 12 && ahead.accept("=");
    }

    uint32_t registerList(std::optional<int32_t> (*acceptOne)(Scanner&)) {
        if (scanner_.atEnd())
            return 0;
        uint32_t registers = 0;
        do {
            const std::optional<int32_t> first = acceptOne(scanner_);
            const std::optional<int32_t> last = scanner_.accept("-") ? acceptOne(scanner_) : first;
            if (!first || !last || *last < *first)
                throw InputError("bad register list; write it as in `r0-r7, lr'");
            registers |= lowMask(*last + 1) & ~lowMask(*first);
        } while (!resultFollows() && scanner_.accept(","));
        return registers;
    }

    /// A list that may end in "r12=value", which borrows the bits of lr and r12.
    uint32_t integerList() {
        const uint32_t registers = registerList(acceptRegister);
        if (!resultFollows() || (row_.op != Op::ldm && row_.op != Op::popm))
            return registers;
        if ((registers & 0xf000) != 1U << kPc ||
            (row_.op == Op::ldm && form_.arguments[0].expression.constant() != kSp))
            throw InputError(
                "`r12=' needs a list that pops pc from the stack, and not r12, sp or lr");
        scanner_.expect(",");
        scanner_.word();
        scanner_.expect("=");
        returnsValue_ = true;
        if (row_.op == Op::ldm)
            form_.arguments[0] = {kPc};
        const int64_t value = returnValue();
        return registers | (value < 0 ? 1U << kLr : static_cast<uint32_t>(value) << 12);
    }

    std::optional<int32_t> shortList() {
        return compactList(integerList(), [](unsigned i) { return avr32::expandList8(1U << i); });
    }

    std::optional<int32_t> coprocessorList() {
        const uint32_t registers = registerList(acceptCoprocessorRegister);
        if (registers > 0xff && (registers & 0xff) != 0)
            throw InputError("the list must lie within cr0-cr7 or within cr8-cr15");
        return registers > 0xff ? registers >> 8 | 0x100 : registers;
    }

    const Encoding& row_;
    Scanner scanner_;
    Unit& unit_;
    Form form_;
    bool bracketOmitted_ = false;
    bool returnsValue_ = false;
};

using MnemonicTable = std::map<std::string, std::vector<Candidate>, std::less<>>;

MnemonicTable makeMnemonicTable() {
    MnemonicTable table;
    for (const unsigned length : {2, 4}) {
        for (const Encoding& row : avr32::encodings()) {
            if (row.length != length)
                continue;
            const size_t end = row.syntax.find_first_of(" {");
            const std::string stem(row.syntax.substr(0, end));
            if (end == std::string_view::npos || row.syntax[end] == ' ') {
                table[stem].push_back({&row, std::nullopt});
                continue;
            }
            for (int32_t condition = 0; condition <= row.operands[0].max(); ++condition)
                for (const std::string_view name :
                     std::set{avr32::conditionName(condition, OperandType::cond),
                              avr32::conditionName(condition, OperandType::condCc)})
                    table[stem + std::string(name)].push_back({&row, condition});
        }
    }
    table["cp"] = table["cp.w"];
    table["ret"] = table["retal"];
    // A jump that is too far for rjmp becomes bral.
    table["rjmp"].push_back(table["bral"].front());
    return table;
}

} // namespace

std::span<const Candidate> candidatesFor(std::string_view mnemonic) {
    static const MnemonicTable table = makeMnemonicTable();
    const auto found = table.find(mnemonic);
    return found != table.end() ? std::span<const Candidate>(found->second)
                                : std::span<const Candidate>();
}

std::optional<Form> matchOperands(const Candidate& candidate, std::string_view operands,
                                  Unit& unit) {
    return Matcher(candidate, operands, unit).match();
}

std::optional<int32_t> acceptRegister(Scanner& scanner) {
    Scanner ahead = scanner;
    const std::string name = lowered(ahead.word());
    std::optional<int32_t> number = numberAfter("r", name);
    for (const int32_t special : {kSp, kLr, kPc})
        if (name == avr32::registerName(special))
            number = special;
    if (number)
        scanner = ahead;
    return number;
}

Argument addressArgument(const Expression& target) {
    return {target, target.constant() ? Formula::absolute : Formula::pcRelative};
}

} // namespace tonebench::toolchain::assembly
