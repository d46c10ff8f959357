// Uses every port. The registers are below, by word.
module gadget (
    input clk,
    input reset,
    input [5:0] address,
    input read,
    input write,
    input [3:0] byte_enable,
    input [31:0] write_data,
    output [31:0] read_data,
    output reg irq,
    input [7:0] pins_in,
    output reg [7:0] pins_out,
    output reg [7:0] pins_drive,
    output reg signed [15:0] audio_left,
    output signed [15:0] audio_right
);
    reg [31:0] scratch;      // 0
    reg [31:0] countdown;    // 1: raises irq after so many cycles
    reg [31:0] half_period;  // 3: of a square wave
    reg [31:0] rises;        // 4: of pin 7, until it is read
    reg [31:0] noise;        // 6
    reg [7:0] rom[0:1];      // 5
    reg [31:0] phase;
    reg pin_before;

    initial $readmemh("gadget.hex", rom);

    wire [3:0] word = address[5:2];
    assign read_data = word == 0 ? scratch : word == 1 ? countdown : word == 2 ? pins_in
        : word == 4 ? rises : word == 5 ? {rom[0], rom[1]} : noise;
    assign audio_right = audio_left / 2;

    always @(posedge clk) begin
        if (countdown != 0) countdown <= countdown - 1;
        if (countdown == 1) irq <= 1;
        if (countdown == 1 && scratch == 1) $display("rang at %0d", $time);
        if (half_period != 0) phase <= phase + 1;
        if (half_period != 0 && phase + 1 >= half_period) begin
            phase <= 0;
            audio_left <= audio_left > 0 ? -8192 : 8192;
            noise <= $random;
        end
        pin_before <= pins_in[7];
        rises <= (read && word == 4 ? 0 : rises) + (pins_in[7] && !pin_before);
        if (write)
            case (word)
                0:
                for (int lane = 0; lane < 4; lane++)
                    if (byte_enable[lane]) scratch[8*lane+:8] <= write_data[8*lane+:8];
                1: {irq, countdown} <= {1'b0, write_data};
                2: {pins_drive, pins_out} <= write_data[15:0];
                3: half_period <= write_data;
                7: $finish;
                8: $error("on purpose");
                default: ;
            endcase
        if (reset) {scratch, countdown, half_period, rises, irq, pins_drive, audio_left} <= 0;
    end
endmodule
