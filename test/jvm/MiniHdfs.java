import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.MiniDFSCluster;

/** Serves a copy of FOLDER, and opens READY_PORT once it does: HOME FOLDER HTTP_PORT READY_PORT. */
public class MiniHdfs {
  public static void main(String[] args) throws Exception {
    Configuration settings = new Configuration();
    settings.set(MiniDFSCluster.HDFS_MINIDFS_BASEDIR, args[0] + "/dfs");
    // Even a small folder then takes several pages.
    settings.setInt("dfs.ls.limit", 2);
    FileSystem hdfs =
        new MiniDFSCluster.Builder(settings).nameNodeHttpPort(Integer.parseInt(args[2])).build().getFileSystem();
    for (java.io.File file : new java.io.File(args[1]).listFiles()) {
      FileUtil.copy(file, hdfs, new Path("/" + file.getName()), false, settings);
    }
    var ready = new java.net.ServerSocket(Integer.parseInt(args[3]), 1, java.net.InetAddress.getLoopbackAddress());
    while (true) ready.accept().close();
  }
}
