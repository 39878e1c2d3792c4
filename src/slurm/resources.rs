//! Fits our defaults to the partition that will take a job. What the user asks for always wins.

use super::options::{Options, format_time, parse_time};
use super::partition::Partition;
use crate::error::{Error, Result};

/// The MiB that Slurm reports for a node that does not say how much memory it has.
const UNKNOWN_MEMORY: u64 = 1;

/// What we would ask for if there were no limits.
pub struct Wish<'a> {
    pub cpus: usize,
    pub seconds: u64,
    /// Returns the MiB that this many threads need.
    pub memory: &'a dyn Fn(usize) -> u64,
}

/// What a job gets.
pub struct Resources {
    pub cpus: usize,
    /// Whether Slurm chooses the number of CPUs: a whole node, or some for each GPU.
    pub is_uncounted: bool,
    /// The time limit, or `None` if the user has lifted it.
    pub seconds: Option<u64>,
    /// The `#SBATCH` lines that ask for these resources.
    pub lines: String,
    pub warnings: Vec<String>,
}

impl Resources {
    /// Fits our wish to the partition. With several partitions, the result fits each of them.
    pub fn fit(options: &Options, wish: &Wish) -> Result<Self> {
        let partitions = Partition::all_for(options);
        let largest = partitions.iter().filter_map(Partition::most_cpus).min();
        // `--exclusive=user` and `=mcs` only choose who shares the node.
        let is_whole_node = options.has("exclusive")
            && matches!(options.value("exclusive"), None | Some("" | "exclusive"))
            || !partitions.is_empty() && partitions.iter().all(|partition| partition.is_exclusive);
        let asked = options.value("cpus-per-task").map(cpu_count).transpose()?;
        let fitted = largest.map_or(wish.cpus, |all| if is_whole_node { all } else { all.min(wish.cpus) });
        let cpus = asked.unwrap_or(fitted);
        // No count of CPUs is asked for in these cases. On a node of its own, a task would use only that
        // many. And sbatch refuses a count beside one for each GPU.
        let is_uncounted = asked.is_none() && (is_whole_node || options.has("cpus-per-gpu"));
        let mut lines =
            if is_uncounted { String::new() } else { format!("#SBATCH --cpus-per-task={cpus}\n") };

        let needed = (wish.memory)(cpus);
        let mut warnings = Vec::from_iter(idle_tasks(options));
        let scarcest = partitions.iter().filter_map(|it| Some((it.most_memory(cpus)?, &it.name))).min();
        match scarcest {
            // If the user asks for memory in any way, we do not: sbatch would refuse both requests together,
            // or prefer ours.
            _ if ["mem", "mem-per-cpu", "mem-per-gpu"].iter().any(|name| options.has(name)) => {}
            Some((..=UNKNOWN_MEMORY, _)) => {}
            Some((most, name)) if most < needed => {
                lines += &format!("#SBATCH --mem={most}M\n");
                warnings.push(format!(
                    "a job may need {needed} MB, and partition {name} gives it at most {most} MB: if it runs \
                     out, choose another partition or split the experiment"
                ));
            }
            _ => lines += &format!("#SBATCH --mem={needed}M\n"),
        }

        let longest = partitions.iter().map(|partition| partition.seconds).fold(wish.seconds, u64::min);
        lines += &format!("#SBATCH --time={}\n", format_time(longest));
        let seconds = options.value("time").map_or(Some(longest), parse_time).filter(|&seconds| seconds > 0);
        Ok(Self { cpus, is_uncounted, seconds, lines, warnings })
    }
}

/// Returns a warning if the options ask for several tasks or nodes. A job is one process, so the others would
/// stay idle.
fn idle_tasks(options: &Options) -> Option<String> {
    ["ntasks", "ntasks-per-node", "tasks-per-node", "nodes"].into_iter().find_map(|name| {
        let value = options.value(name)?;
        // A range of nodes begins with the fewest.
        let count: u64 = value.split(['-', ',']).next()?.parse().ok()?;
        (count > 1).then(|| {
            format!(
                "--{name}={value} allocates CPUs that stay idle, as each job is one process on one node: \
                 leave it out, and raise --cpus-per-task or --shards"
            )
        })
    })
}

fn cpu_count(text: &str) -> Result<usize> {
    let wrong = || Error::Input(format!("sbatch's --cpus-per-task must be a count, not `{text}`"));
    text.parse::<std::num::NonZeroU16>().map(|count| count.get().into()).map_err(|_| wrong())
}
