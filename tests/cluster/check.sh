#!/bin/bash
# check.sh RASTR PACKAGES: runs the Slurm array of docs/cluster.md on a private cluster, kills and requeues one task,
# and compares the pictures with a single run's. PACKAGES is the folder in which Slurm is unpacked. Run it as root.
#
# It has its own mounts, network and process table. So the daemons can be reached from nowhere else, and the kernel ends
# them with this script, however that ends.
set -euo pipefail

if [ $$ != 1 ]; then
  exec unshare --mount --propagation private --net --pid --fork --kill-child --mount-proc "$0" "$@"
fi
trap 'exit 130' INT TERM

here=$(realpath "$(dirname "$0")")
page=$here/../../docs/cluster.md
debian=/usr/share/assimp/models
victim=7

fail() {
  echo "check.sh: $*" >&2
  exit 1
}

# shellcheck source=tests/cluster/slurm.sh
. "$here/slurm.sh"

# documented TEXT: prints the page's example that holds the text.
documented() {
  awk -v text="$1" '/^```/ { if (inside && index(body, text)) printf "%s", body; inside = !inside; body = ""; next }
    { body = body $0 "\n" }' "$page" | grep .
}

# Debian's samples, the bad ones too, and spires of different heights. Sixty of those are in the victim's shard.
write_models() {
  local i
  mkdir models
  cp -r $debian/{OBJ,STL,PLY,OFF,3MF,AMF,WRL,X3D,glTF2,3DS,FBX} models
  mkdir -p candidates/spires models/{spires,more}
  for i in $(seq 3000); do
    printf 'OFF 4 3 0\n0 0 0\n900 0 0\n0 0 900\n300 %s 300\n3 0 3 1\n3 1 3 2\n3 2 3 0\n' "$i" >"candidates/spires/$i.off"
  done
  rastr thumb candidates -o chosen --shard "$victim/$tasks" --size 1 --quiet --stats - |
    jq -r .input | sort | sed -n 1,60p | xargs cp --target-directory=models/spires
  cp candidates/spires/1??.off models/more
}

# A pipe with room for a few lines takes the place of the victim's stats file, and so holds it still part way through.
block_victim() {
  mkfifo stats.$victim.jsonl
  exec {pipe}<>stats.$victim.jsonl
  dd if=/dev/zero of=stats.$victim.jsonl bs=4096 oflag=nonblock 2>/dev/null || true
  dd bs=4096 count=1 status=none <&"$pipe" >/dev/null
}

victim_is_part_way() {
  (($(find thumbs/spires -name '*.png' 2>/dev/null | wc -l) >= 3))
}

# has_ended JOB
has_ended() {
  [ -z "$(squeue --noheader --jobs "$1")" ]
}

# inputs_with STATUS FILE...
inputs_with() {
  jq -r --arg status "$1" 'select(.status == $status) | .input' "${@:2}" | sort
}

mount -t overlay overlay -o "lowerdir=$(realpath "$2")/usr:/usr" /usr
PATH=$(dirname "$(realpath "$1")"):/usr/sbin:/usr/bin
ip link set lo up
# Slurm resolves addresses with AI_ADDRCONFIG, which finds none on a host that has only 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
folder=$(mktemp -d)
chmod 755 "$folder"
cd "$folder"
trap 'echo "The logs and pictures are kept in $folder" >&2' EXIT

documented '#SBATCH' >thumbs.sbatch
tasks=$(sed -n 's/^#SBATCH --array=1-//p' thumbs.sbatch)
write_models
rastr thumb models/ -o single/ --stats single.jsonl 2>single.log || [ $? = 3 ]
echo "A single run draws $(inputs_with ok single.jsonl | wc -l) models, and refuses $(inputs_with error single.jsonl | wc -l)"

start_cluster "$folder/slurm"
block_victim
job=$(sbatch --parsable thumbs.sbatch)
wait_until "task $victim is part way" victim_is_part_way
scancel --full --signal=KILL "${job}_$victim"
wait_until "task $victim is dead" has_ended "${job}_$victim"
exec {pipe}>&-
rm stats.$victim.jsonl
scontrol requeue "${job}_$victim"
wait_until "the array has ended" has_ended "$job"
stop_cluster

kept=$(inputs_with skipped stats.$victim.jsonl | wc -l)
drawn=$(inputs_with ok stats.$victim.jsonl | wc -l)
((kept > 0 && drawn > 0)) || fail "the requeued task kept $kept pictures and drew $drawn, so it did not resume part way"
echo "Task $victim was killed and requeued. It kept $kept pictures, and drew the other $drawn"
for node in node1 node2; do
  grep -q "NodeList=$node " slurm/completed.log || fail "$node ran no task"
done

diff <(jq -r .input single.jsonl | sort) <(jq -r .input stats.*.jsonl | sort) || fail "not every input was in just one task"
diff <(inputs_with error single.jsonl) <(inputs_with error stats.*.jsonl) || fail "the tasks refused other models"
diff --recursive --exclude=.rastr single thumbs || fail "the pictures differ"
echo "The $tasks tasks on two nodes give the single run's $(find single -type f | wc -l) files, byte for byte"

bash -c "$(documented --index) --stats index.jsonl" 2>index.log || [ $? = 3 ]
[[ -s thumbs/index.html && -z $(inputs_with ok index.jsonl) ]] || fail "the run for the index drew pictures again"
echo "The run for the index draws none again"

trap - EXIT
cd /
rm -rf "$folder"
