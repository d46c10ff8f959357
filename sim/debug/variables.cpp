#include "sim/debug/inspection.h"
#include "sim/debug/program.h"

#include <fmt/core.h>

#include <bit>
#include <set>

namespace tonebench::debug {
namespace {

using Kind = DataType::Kind;

constexpr size_t kLongestSummary = 100;

std::string nameOf(const DataType& type) {
    switch (type.kind) {
    case Kind::Unsigned: return fmt::format("uint{}_t", 8 * type.size);
    case Kind::Signed: return fmt::format("int{}_t", 8 * type.size);
    case Kind::Float: return type.size == 4 ? "float" : "double";
    case Kind::Struct: return "struct";
    case Kind::Array: {
        std::string name = nameOf(*type.element);
        return name.insert(std::min(name.find('['), name.size()),
                           fmt::format("[{}]", type.size / std::max(type.element->size, 1U)));
    }
    default: return fmt::format("{} byte{}", type.size, type.size == 1 ? "" : "s");
    }
}

/// Without a type, a variable is shown as one number if it could be one, and else as bytes.
std::shared_ptr<const DataType> guessType(uint32_t size) {
    if (size <= 8 && std::has_single_bit(size))
        return std::make_shared<DataType>(DataType{Kind::Unknown, size});
    return std::make_shared<DataType>(DataType{Kind::Array, size, guessType(1)});
}

std::string formatNumber(const VariableNode& variable, std::span<const uint8_t> bytes,
                         ByteOrder order) {
    uint64_t bits = 0;
    for (size_t index = 0; index < bytes.size(); ++index)
        bits = bits << 8 | bytes[order == ByteOrder::Big ? index : bytes.size() - 1 - index];
    if (variable.type->kind == Kind::Float)
        return bytes.size() == 4 ? fmt::format("{}", std::bit_cast<float>(uint32_t(bits)))
                                 : fmt::format("{}", std::bit_cast<double>(bits));
    const unsigned spare =
        (64 - (variable.bitWidth != 0 ? variable.bitWidth : 8 * bytes.size())) % 64;
    bits = bits >> variable.bitPosition % 64 << spare;
    if (variable.type->kind == Kind::Signed)
        return std::to_string(static_cast<int64_t>(bits) >> spare);
    const bool isAddress = variable.typeName.find('*') != std::string::npos;
    return isAddress || variable.type->kind == Kind::Unknown ? fmt::format("{:#x}", bits >> spare)
                                                             : std::to_string(bits >> spare);
}

void append(std::string& text, const Debugger& debugger, const VariableNode& variable) {
    const DataType& type = *variable.type;
    if (type.kind != Kind::Array && type.kind != Kind::Struct) {
        const auto bytes = debugger.simulation().processor().memoryAt(variable.address, type.size);
        text += bytes.empty() || bytes.size() > 8
                    ? "?"
                    : formatNumber(variable, bytes, debugger.program().byteOrder());
        return;
    }
    text += '{';
    for (size_t index = 0; index < variable.childCount(); ++index) {
        text += index > 0 ? ", " : "";
        if (text.size() > kLongestSummary) {
            text += "...";
            break;
        }
        const VariableNode child = variable.child(index);
        if (type.kind == Kind::Struct && !type.members[index].name.empty())
            text += child.name + " = ";
        append(text, debugger, child);
    }
    text += '}';
}

} // namespace

size_t VariableNode::childCount() const {
    if (type->kind == Kind::Array)
        return type->element->size != 0 ? type->size / type->element->size : 0;
    return type->members.size();
}

VariableNode VariableNode::child(size_t index) const {
    if (type->kind == Kind::Array) {
        const std::string step = fmt::format("[{}]", index);
        std::string elementName = typeName;
        if (const size_t open = elementName.find('['); open != elementName.npos)
            elementName.erase(open, elementName.find(']', open) + 1 - open);
        else
            elementName = nameOf(*type->element);
        return {step, expression + step, elementName,
                address + static_cast<uint32_t>(index) * type->element->size, type->element};
    }
    const DataType::Member& member = type->members.at(index);
    return {member.name.empty() ? "(unnamed)" : member.name,
            member.name.empty() ? expression : expression + "." + member.name,
            nameOf(*member.type) +
                (member.bitWidth != 0 ? fmt::format(":{}", member.bitWidth) : ""),
            address + member.offset,
            member.type,
            member.bitPosition,
            member.bitWidth};
}

std::vector<VariableNode> globals(const Debugger& debugger) {
    const Program& program = debugger.program();
    std::multimap<uint32_t, const DebugInfo::Global*> described;
    for (const DebugInfo::Global& global : program.image().debug.globals)
        described.emplace(global.address, &global);

    std::vector<VariableNode> all;
    std::vector<const Symbol*> symbols;
    std::multiset<std::string> names;
    for (const Symbol& symbol : program.image().symbols) {
        const bool isLinkerMark =
            symbol.size == 0 && (symbol.name.starts_with('_') || symbol.name == "end");
        if (symbol.kind != Symbol::Kind::Object || isLinkerMark)
            continue;
        VariableNode node{readableName(symbol.name),
                          {},
                          {},
                          symbol.address,
                          guessType(symbol.size != 0 ? symbol.size : 4)};
        node.typeName = node.type->kind == Kind::Array ? fmt::format("{} bytes", symbol.size)
                                                       : nameOf(*node.type);
        const auto range = described.equal_range(symbol.address);
        for (auto entry = range.first; entry != range.second; ++entry) {
            const DebugInfo::Global& global = *entry->second;
            if (global.type->kind == Kind::Unknown || global.name.empty() ||
                symbol.name.find(global.name) == std::string::npos)
                continue;
            node.name = global.name;
            node.type = global.type;
            node.typeName = program.details().typeNameAt(symbol.address);
            if (node.typeName.empty())
                node.typeName = nameOf(*node.type);
        }
        names.insert(node.name);
        symbols.push_back(&symbol);
        all.push_back(std::move(node));
    }
    for (size_t index = 0; index < all.size(); ++index) {
        const Symbol& symbol = *symbols[index];
        const bool isShared = names.count(all[index].name) > 1;
        const std::string file = isShared && !symbol.file.empty()
                                     ? std::filesystem::path(symbol.file).filename().string() + ":"
                                     : "";
        all[index].expression =
            isShared || symbol.name.starts_with("_Z") ? file + symbol.name : all[index].name;
        if (!file.empty())
            all[index].name += fmt::format(" ({})", file.substr(0, file.size() - 1));
    }
    std::stable_sort(all.begin(), all.end(),
                     [](const auto& one, const auto& other) { return one.name < other.name; });
    return all;
}

std::string formatValue(const Debugger& debugger, const VariableNode& variable) {
    std::string text;
    append(text, debugger, variable);
    return text;
}

} // namespace tonebench::debug
