// An 8-bit PWM as the PSoC 4's digital blocks make it: a down counter and two comparisons.
module pwm8 (
    input clk,
    input reset,

    input [2:0] index,
    input write,
    input [7:0] write_data,
    output reg [7:0] read_data,

    input tick,
    output first,
    output second,
    output last
);
    localparam A0 = 0, F0 = 1, D0 = 2, D1 = 3, CONTROL = 4;

    reg [7:0] count, period, compare1, compare2, control;

    function automatic holds(input [2:0] comparison, input [7:0] left, input [7:0] right);
        case (comparison)
            0: holds = left == right;
            1: holds = left < right;
            2: holds = left <= right;
            3: holds = left > right;
            4: holds = left >= right;
            default: holds = 0;
        endcase
    endfunction

    wire enable = control[7];
    assign first = enable && holds(control[2:0], count, compare1);
    assign second = enable && holds(control[5:3], count, compare2);
    assign last = enable && count == 0;

    always @* begin
        case (index)
            A0: read_data = count;
            F0: read_data = period;
            D0: read_data = compare1;
            D1: read_data = compare2;
            default: read_data = control;
        endcase
    end

    always @(posedge clk) begin
        if (tick && enable) count <= last ? period : count - 1;
        if (write)
            case (index)
                A0: count <= write_data;
                F0: period <= write_data;
                D0: compare1 <= write_data;
                D1: compare2 <= write_data;
                CONTROL: control <= write_data;
                default: ;
            endcase
        if (reset) {count, period, compare1, compare2, control} <= 0;
    end
endmodule
