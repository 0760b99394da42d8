//! The memory that Linux's control groups still allow.

use crate::procfs;
use std::path::Path;

/// The files of one version of the memory controller.
struct Controller {
    /// Its folder below the root.
    mount: &'static str,
    limits: &'static [&'static str],
    usage: &'static str,
    /// Keys in `memory.stat` for cached files, which count as used but give way.
    caches: [&'static str; 2],
}

const VERSION_1: Controller = Controller {
    mount: "memory",
    limits: &["memory.limit_in_bytes"],
    usage: "memory.usage_in_bytes",
    caches: ["total_active_file ", "total_inactive_file "],
};

/// Above `memory.high` a process is not killed, but slowed almost to a halt.
const VERSION_2: Controller = Controller {
    mount: "",
    limits: &["memory.max", "memory.high"],
    usage: "memory.current",
    caches: ["active_file ", "inactive_file "],
};

impl Controller {
    fn room(&self, group: &Path) -> Option<u64> {
        let limit = self.limits.iter().filter_map(|file| procfs::number(group.join(file), "")).min()?;
        let usage = procfs::number(group.join(self.usage), "").unwrap_or(0);
        let cached = self.caches.iter().filter_map(|key| procfs::number(group.join("memory.stat"), key)).sum();
        Some(limit.saturating_sub(usage.saturating_sub(cached)))
    }
}

/// The least room in the groups that `membership` lists, as `/proc/self/cgroup` does, and in those above them.
pub fn room(root: &Path, membership: &str) -> Option<u64> {
    let room_by_line = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let controller = match controllers {
            "" => VERSION_2,
            _ if controllers.split(',').any(|name| name == "memory") => VERSION_1,
            _ => return None,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        groups.filter_map(|group| controller.room(&root.join(controller.mount).join(group))).min()
    };
    membership.lines().filter_map(room_by_line).min()
}

#[cfg(test)]
mod tests {
    use super::room;

    #[test]
    fn the_tightest_group_counts_less_what_it_uses() {
        let root = std::env::temp_dir().join(format!("cmshl-cgroups-{}", std::process::id()));
        let set = |file: &str, text: &str| {
            std::fs::create_dir_all(root.join(file).parent().unwrap()).unwrap();
            std::fs::write(root.join(file), format!("{text}\n")).unwrap();
            room(&root, "5:cpu:/other\n4:memory:/old\n0::/job/step\n")
        };
        assert_eq!(set("job/step/memory.max", "max"), None);
        assert_eq!(set("other/memory.max", "1"), None);
        assert_eq!(set("job/memory.max", "9000"), Some(9000));
        assert_eq!(set("job/step/memory.high", "8000"), Some(8000));
        assert_eq!(set("job/memory.current", "5000"), Some(4000));
        assert_eq!(set("job/memory.stat", "anon 7\ninactive_file 300\nactive_file 200"), Some(4500));
        assert_eq!(set("memory/old/memory.limit_in_bytes", "3000"), Some(3000));
        assert_eq!(set("memory/old/memory.usage_in_bytes", "3100"), Some(0));
        assert_eq!(set("memory/old/memory.stat", "inactive_file 1\ntotal_inactive_file 600"), Some(500));
        std::fs::remove_dir_all(&root).unwrap();
    }
}
