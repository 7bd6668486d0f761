/* A line on the frequency axis. Ports 0 .. N-1 are the near end and N .. 2N-1 the far end; currents enter. */
#ifndef TLSIM_LINE_RELATION_H
#define TLSIM_LINE_RELATION_H

#include "line/line.h"

/* The 2N equations a v + b i = 0, in a form that is regular at DC, at every half wave and for any loss. */
void line_relation(const Line *line, Complex s, Complex *a, Complex *b);
/* The 2N x 2N scattering matrix for a real reference impedance. */
void line_scattering(const Line *line, Complex s, double reference, Complex *scattering);
/* The 2N x 2N map from the waves v + reference i at the ports to the N voltages, then the N forward currents,
 * at `metres` along a distributed line. */
void line_inside(const Line *line, double metres, Complex s, double reference, Complex *map);

#endif
