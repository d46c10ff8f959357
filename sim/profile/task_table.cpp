#include "sim/profile/task_table.h"

#include "sim/profile/share.h"

namespace tonebench {
namespace {

using Task = TaskActivity::Task;

/// The top of the main stack, by the names that common linker scripts give it.
uint32_t mainStackTop(const Image& image, const Task& main) {
    constexpr uint32_t kLargestStack = 1U << 20;
    for (const char* name :
         {"_estack", "__StackTop", "__stack_top", "__stack", "__cy_stack", "_stack"}) {
        const Symbol* top = image.findSymbol(name);
        if (top != nullptr && top->address - main.stackTop < kLargestStack)
            return top->address;
    }
    return main.stackTop;
}

void addStack(TaskRow& row, const Task& task, uint32_t top, const Rtos* rtos) {
    if (top > task.lowestStack)
        row.stackBytes = top - task.lowestStack;
    if (!task.block || rtos == nullptr || task.start == 0)
        return;
    row.stackSize = top - task.block->stackBottom;
    if (const std::optional<uint32_t> untouched = rtos->untouchedBytes(*task.block);
        untouched && *untouched <= *row.stackSize) {
        row.stackBytes = std::max(*row.stackSize - *untouched, row.stackBytes.value_or(0));
        row.stackIsExact = true;
    }
}

void addMeasuredStack(TaskRow& row, Actor actor, const Profiler* profiler) {
    const std::optional<uint32_t> bytes =
        profiler != nullptr ? profiler->stackBytes(actor) : std::nullopt;
    if (bytes && !row.stackIsExact) {
        row.stackBytes = bytes;
        row.stackIsExact = true;
    }
}

TaskRow rowOf(const Task& task, size_t index, const Analysis& analysis, const Image& image) {
    TaskRow row;
    row.kind = index == 0 ? TaskRow::Kind::Main : TaskRow::Kind::Task;
    row.name = analysis.tasks().names().at(index);
    if (const Symbol* start = image.functionAt(image.linkedAddress(task.start));
        start != nullptr && task.start != 0)
        row.function = plainName(start->name);
    if (task.block)
        row.priority = task.block->priority;
    row.period = task.period;
    row.latency = task.latency;
    row.run = task.run;
    // A task that polls keeps the others from running, but one that never blocks only fills in.
    const bool fillsIn = index == 0 || (task.run.count == 0 && row.priority.value_or(0) == 0);
    row.cycles = task.awakeCycles - (fillsIn ? std::min(task.idleCycles, task.awakeCycles) : 0);
    addStack(row, task, index == 0 ? mainStackTop(image, task) : task.stackTop,
             analysis.tasks().rtos());
    return row;
}

} // namespace

TaskTable taskTableOf(const Analysis& analysis, const Processor& processor, const Image& image,
                      const Profiler* profiler) {
    TaskTable table{processor.frequency().hertz(), {}};
    const std::vector<Task> tasks = analysis.tasks().tasks();
    uint32_t highestTaskStack = 0;
    for (const Task& task : tasks) {
        const size_t index = table.rows.size();
        table.rows.push_back(rowOf(task, index, analysis, image));
        if (index == 0 || task.start != 0)
            addMeasuredStack(table.rows.back(), Actor::task(index), profiler);
        highestTaskStack = std::max(highestTaskStack, index != 0 ? task.stackTop : 0);
    }
    // A kernel may move main code to a stack among the tasks', and that leap is no use of a stack.
    if (TaskRow& main = table.rows.front();
        uint64_t{highestTaskStack} + main.stackBytes.value_or(0) >
            mainStackTop(image, tasks.front()) &&
        tasks.size() > 1) {
        main.stackBytes.reset();
        main.stackIsExact = false;
    }
    for (const CpuActivity::HandlerTotals& handler : analysis.cpu().handlerTotals()) {
        TaskRow& row = table.rows.emplace_back();
        row.kind = TaskRow::Kind::Interrupt;
        row.name = handler.statistics.name;
        row.period = handler.period;
        row.latency = handler.statistics.latency;
        row.run = handler.statistics.run;
        row.cycles = handler.cycles;
        const Actor actor = Actor::handler(handler.source);
        addMeasuredStack(row, actor, profiler);
        if (profiler != nullptr)
            row.function = profiler->entryOf(actor);
    }
    const Cycles all = processor.counters().cycles - analysis.cpu().firstCycle();
    for (TaskRow& row : table.rows)
        row.share = shareOf(row.cycles, all);
    return table;
}

} // namespace tonebench
