// The AP7000's interrupt controller: groups of request lines, each with a level and an autovector.
module intc #(
    parameter GROUPS = 64,
    parameter LINES = 4
) (
    input clk,
    input reset,

    input [9:0] address,
    input write,
    input [31:0] write_data,
    output reg [31:0] read_data,

    input [LINES*GROUPS-1:0] lines,
    output request,
    output [1:0] request_level,
    output [5:0] request_group,
    output [13:0] request_autovector
);
    reg [GROUPS-1:0][1:0] level;
    reg [GROUPS-1:0][13:0] autovector;
    reg [3:0] pending;  // For each level.
    reg [3:0][5:0] causes;

    wire [5:0] index = address[7:2];
    wire is_ipr = address[9:8] == 0;
    wire is_irr = address[9:8] == 1;
    wire is_icr = address[9:4] == 6'h20;
    wire [1:0] icr_level = ~address[3:2];  // ICR3 comes first.

    // At equal levels the lowest group wins.
    always @* begin
        {pending, causes} = 0;
        for (int group = GROUPS - 1; group >= 0; group--)
            if (|lines[LINES*group+:LINES]) begin
                pending[level[group]] = 1;
                causes[level[group]] = group[5:0];
            end
    end

    assign request = |pending;
    assign request_level = pending[3] ? 3 : pending[2] ? 2 : pending[1] ? 1 : 0;
    assign request_group = causes[request_level];
    assign request_autovector = autovector[request_group];

    always @* begin
        read_data = 0;
        if (is_ipr) read_data = {level[index], 16'd0, autovector[index]};
        if (is_irr) read_data = 32'(lines[LINES*index+:LINES]);
        if (is_icr) read_data = {26'd0, causes[icr_level]};
    end

    always @(posedge clk)
        if (reset) {level, autovector} <= 0;
        else if (write && is_ipr)
            {level[index], autovector[index]} <= {write_data[31:30], write_data[13:0]};

    wire unused = &{write_data[29:14], address[1:0]};
endmodule
