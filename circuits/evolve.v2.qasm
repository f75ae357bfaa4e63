OPENQASM 2.0;
include "qelib1.inc";
// qfwalk 0.1.0: evolve on "cycle:16"
// Registers: node[4], coin[1], signal[1], work[3]. Index 0 is the least significant bit.
// Success: every qubit of coin, signal reads 0.
// When measured, result holds node and then the flags, from bit 0 up.
// A node's code is its label.
gate rotation q0,q1 {
  x q0;
  ry(0.0) q1;
  cx q0,q1;
  ry(-3.1444278237976615) q1;
  cx q0,q1;
  x q0;
}
gate shift q0,q1,q2,q3,q4,q5,q6,q7,q8 {
  cx q4,q0;
  cx q4,q1;
  cx q4,q2;
  cx q4,q3;
  ry(0.7853981633974483) q6;
  cx q0,q6;
  ry(0.7853981633974483) q6;
  cx q5,q6;
  ry(-0.7853981633974483) q6;
  cx q0,q6;
  ry(-0.7853981633974483) q6;
  ry(0.7853981633974483) q7;
  cx q1,q7;
  ry(0.7853981633974483) q7;
  cx q6,q7;
  ry(-0.7853981633974483) q7;
  cx q1,q7;
  ry(-0.7853981633974483) q7;
  ry(0.7853981633974483) q8;
  cx q2,q8;
  ry(0.7853981633974483) q8;
  cx q7,q8;
  ry(-0.7853981633974483) q8;
  cx q2,q8;
  ry(-0.7853981633974483) q8;
  cx q8,q3;
  ry(0.7853981633974483) q8;
  cx q2,q8;
  ry(0.7853981633974483) q8;
  cx q7,q8;
  ry(-0.7853981633974483) q8;
  cx q2,q8;
  ry(-0.7853981633974483) q8;
  cx q7,q2;
  ry(0.7853981633974483) q7;
  cx q1,q7;
  ry(0.7853981633974483) q7;
  cx q6,q7;
  ry(-0.7853981633974483) q7;
  cx q1,q7;
  ry(-0.7853981633974483) q7;
  cx q6,q1;
  ry(0.7853981633974483) q6;
  cx q0,q6;
  ry(0.7853981633974483) q6;
  cx q5,q6;
  ry(-0.7853981633974483) q6;
  cx q0,q6;
  ry(-0.7853981633974483) q6;
  cx q5,q0;
  cx q4,q0;
  cx q4,q1;
  cx q4,q2;
  cx q4,q3;
  cx q5,q4;
}
gate rotation_2 q0,q1 {
  x q0;
  ry(3.141592653589793) q1;
  cx q0,q1;
  ry(3.0689234228289966) q1;
  cx q0,q1;
  x q0;
}
gate rotation_3 q0,q1 {
  x q0;
  ry(3.141592653589793) q1;
  cx q0,q1;
  ry(2.1022744229032027) q1;
  cx q0,q1;
  x q0;
}
gate rotation_4 q0,q1 {
  x q0;
  ry(3.141592653589793) q1;
  cx q0,q1;
  ry(1.7188449613151615) q1;
  cx q0,q1;
  x q0;
}
gate rotation_5 q0,q1 {
  x q0;
  ry(3.141592653589793) q1;
  cx q0,q1;
  ry(4.800053783439111) q1;
  cx q0,q1;
  x q0;
}
gate rotation_6 q0,q1 {
  x q0;
  ry(3.141592653589793) q1;
  cx q0,q1;
  ry(2.002191780537018) q1;
  cx q0,q1;
  x q0;
}
gate rotation_7 q0,q1 {
  x q0;
  ry(3.141592653589793) q1;
  cx q0,q1;
  ry(4.28099352664256) q1;
  cx q0,q1;
  x q0;
}
gate rotation_8 q0,q1 {
  x q0;
  ry(3.141592653589793) q1;
  cx q0,q1;
  ry(1.483131523740492) q1;
  cx q0,q1;
  x q0;
}
gate rotation_9 q0,q1 {
  x q0;
  ry(3.141592653589793) q1;
  cx q0,q1;
  ry(4.5643403458644425) q1;
  cx q0,q1;
  x q0;
}
gate rotation_10 q0,q1 {
  x q0;
  ry(3.141592653589793) q1;
  cx q0,q1;
  ry(4.180910884276358) q1;
  cx q0,q1;
  x q0;
}
gate rotation_11 q0,q1 {
  x q0;
  ry(3.141592653589793) q1;
  cx q0,q1;
  ry(3.214261884350589) q1;
  cx q0,q1;
  x q0;
}
gate rotation_12 q0,q1 {
  x q0;
  ry(3.141592653589793) q1;
  cx q0,q1;
  ry(3.1444278237976606) q1;
  cx q0,q1;
  x q0;
}
qreg node[4];
qreg coin[1];
qreg signal[1];
qreg work[3];
creg result[6];
rotation coin[0],signal[0];
sdg signal[0];
h coin[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(-3.1567005260356176) signal[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(3.141592653589793) signal[0];
h coin[0];
x signal[0];
s signal[0];
x signal[0];
rotation_2 coin[0],signal[0];
sdg signal[0];
h coin[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(-3.450722750732885) signal[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(3.141592653589793) signal[0];
h coin[0];
x signal[0];
s signal[0];
x signal[0];
rotation_3 coin[0],signal[0];
sdg signal[0];
h coin[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(-5.010065300364231) signal[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(3.141592653589793) signal[0];
h coin[0];
x signal[0];
s signal[0];
x signal[0];
rotation_4 coin[0],signal[0];
sdg signal[0];
h coin[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(-2.9096973245100646) signal[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(3.141592653589793) signal[0];
h coin[0];
x signal[0];
s signal[0];
x signal[0];
rotation_5 coin[0],signal[0];
sdg signal[0];
h coin[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(-2.0162914795120725) signal[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(3.141592653589793) signal[0];
h coin[0];
x signal[0];
s signal[0];
x signal[0];
rotation_6 coin[0],signal[0];
sdg signal[0];
h coin[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(-4.559540800456519) signal[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(3.141592653589793) signal[0];
h coin[0];
x signal[0];
s signal[0];
x signal[0];
rotation_7 coin[0],signal[0];
sdg signal[0];
h coin[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(-2.016291479512063) signal[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(3.141592653589793) signal[0];
h coin[0];
x signal[0];
s signal[0];
x signal[0];
rotation_8 coin[0],signal[0];
sdg signal[0];
h coin[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(-2.9096973245100948) signal[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(3.141592653589793) signal[0];
h coin[0];
x signal[0];
s signal[0];
x signal[0];
rotation_9 coin[0],signal[0];
sdg signal[0];
h coin[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(-5.010065300364213) signal[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(3.141592653589793) signal[0];
h coin[0];
x signal[0];
s signal[0];
x signal[0];
rotation_10 coin[0],signal[0];
sdg signal[0];
h coin[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(-3.4507227507328784) signal[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(3.141592653589793) signal[0];
h coin[0];
x signal[0];
s signal[0];
x signal[0];
rotation_11 coin[0],signal[0];
sdg signal[0];
h coin[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(-3.1567005260356162) signal[0];
shift node[0],node[1],node[2],node[3],coin[0],signal[0],work[0],work[1],work[2];
ry(3.141592653589793) signal[0];
h coin[0];
x signal[0];
s signal[0];
x signal[0];
rotation_12 coin[0],signal[0];
measure node[0] -> result[0];
measure node[1] -> result[1];
measure node[2] -> result[2];
measure node[3] -> result[3];
measure coin[0] -> result[4];
measure signal[0] -> result[5];
