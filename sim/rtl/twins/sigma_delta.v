// A second-order modulator. Its share of ones goes from 1/4 to 3/4 over the range of `level`,
// which keeps the loop stable at full scale.
module sigma_delta (
    input clk,
    input clear,
    input step,
    input signed [15:0] level,
    output reg bitstream
);
    localparam signed [20:0] REFERENCE = 65536;

    reg signed [20:0] first, second;

    wire signed [20:0] feedback = bitstream ? REFERENCE : -REFERENCE;
    wire signed [20:0] next_first = first + 21'(level) - feedback;
    wire signed [20:0] next_second = second + next_first - feedback;

    always @(posedge clk)
        if (clear) {first, second, bitstream} <= 0;
        else if (step) begin
            first <= next_first;
            second <= next_second;
            bitstream <= next_second >= 0;
        end
endmodule
