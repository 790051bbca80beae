/* Random sampling with the serial scheme, for Patterson files: sampling FILE.rcp SEED SCHEDULES */
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int n, m, horizon = 1, best = -1;
    FILE *file = argc == 4 ? fopen(argv[1], "r") : NULL;
    if (!file || fscanf(file, "%d %d", &n, &m) != 2) return puts("no Patterson file"), 1;
    int capacity[m], duration[n], demand[n][m], count[n], next[n][n], start[n], waits[n], ready[n];
    for (int r = 0; r < m; r++) fscanf(file, "%d", &capacity[r]);
    for (int j = 0; j < n; horizon += duration[j++]) {
        fscanf(file, "%d", &duration[j]);
        for (int r = 0; r < m; r++) fscanf(file, "%d", &demand[j][r]);
        fscanf(file, "%d", &count[j]);
        for (int s = 0; s < count[j]; s++) fscanf(file, "%d", &next[j][s]), next[j][s]--;
    }
    srand(atoi(argv[2]));
    for (long left = atol(argv[3]); left > 0; left--) {
        int (*used)[m] = calloc(horizon, sizeof *used), size = 0, makespan = 0;
        for (int j = 0; j < n; j++) start[j] = waits[j] = 0;
        for (int j = 0; j < n; j++) for (int s = 0; s < count[j]; s++) waits[next[j][s]]++;
        for (int j = 0; j < n; j++) if (!waits[j]) ready[size++] = j;
        while (size > 0) {
            int pick = rand() % size, j = ready[pick], end;
            ready[pick] = ready[--size];
            for (end = start[j]; end < start[j] + duration[j]; end++) /* The first gap that fits. */
                for (int r = 0; r < m; r++) if (used[end][r] + demand[j][r] > capacity[r]) start[j] = end + 1;
            for (int t = start[j]; t < end; t++) for (int r = 0; r < m; r++) used[t][r] += demand[j][r];
            for (int *s = next[j]; s < next[j] + count[j]; s++) {
                if (start[*s] < end) start[*s] = end;
                if (--waits[*s] == 0) ready[size++] = *s;
            }
            if (makespan < end) makespan = end;
        }
        free(used);
        if (best >= 0 && makespan >= best) continue;
        for (int j = 0; j < n; j++) printf("%s%d", j ? "," : "{\"start\":[", start[j]);
        puts("]}"), fflush(stdout), best = makespan;
    }
}
