// A 16-bit PWM from two of 8 bits. The main one has two pulses that differ by a clock. The other
// counts the main one's periods, and selects between them.
module pwm16 (
    input clk,
    input reset,

    input [3:0] address,  // The top bit is set for the selector's registers.
    input write,
    input [7:0] write_data,
    output [7:0] read_data,

    input tick,
    output reg [4:0] outputs
);
    localparam PWM = 0, PWM1 = 1, PWM2 = 2, TC = 3, SELECT = 4;

    wire first, second, last, choice;
    wire [1:0] unused;
    wire [7:0] main_data, selector_data;

    pwm8 main (
        .clk, .reset, .index(address[2:0]), .write(write && !address[3]), .write_data,
        .read_data(main_data), .tick, .first, .second, .last
    );
    pwm8 selector (
        .clk, .reset, .index(address[2:0]), .write(write && address[3]), .write_data,
        .read_data(selector_data), .tick(tick && last), .first(choice), .second(unused[0]),
        .last(unused[1])
    );

    assign read_data = address[3] ? selector_data : main_data;

    always @(posedge clk)
        if (reset) outputs <= 0;
        else if (tick) begin
            outputs[PWM] <= outputs[SELECT] ? second : first;
            outputs[PWM1] <= first;
            outputs[PWM2] <= second;
            outputs[TC] <= last;
            if (last) outputs[SELECT] <= choice;
        end
endmodule
