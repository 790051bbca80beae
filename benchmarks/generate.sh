#!/bin/sh
# Writes the generated instances of the experiment files to benchmarks/generated.
set -eu

# generate FOLDER/NAME FAMILY TASKS SEED [OPTION...]
generate() {
    file=$(dirname "$0")/generated/$1.json family=$2 tasks=$3 seed=$4
    shift 4
    mkdir -p "$(dirname "$file")"
    "${SKERRY:-skerry}" generate "$family" --tasks "$tasks" --seed "$seed" --out "$file" "$@"
}

for size in 100 200 300 400 500 600 700 800 900 1000; do
    generate "class-a/${size}a" drcpsp "$size" "$size"
done

for size in 3x2 3x3 4x4 8x4 8x8 10x10 15x10 20x10 20x15 20x20 30x20 30x25 30x30 40x30 50x30; do
    generate "chang/staffing-$size" staffing "${size%x*}" 1 --set "employees=${size#*x}"
done

for number in 101 102 103 104 105 106 107 108 109 110; do
    generate "large/sequencing-$number" sequencing 250 "$number"
    generate "large/drcpsp-$number" drcpsp 600 "$number"
    generate "large/time-cost-$number" time-cost 200 "$number"
    generate "large/staffing-$number" staffing 40 "$number" --set employees=15
    generate "large/rcpsp-$number" rcpsp 120 "$number" --set resource_strength=0.15 --set resource_factor=1
done
