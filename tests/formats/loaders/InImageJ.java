import ij.plugin.LutLoader;
import java.awt.image.IndexColorModel;
import java.util.StringJoiner;

/** Opens a look-up table with ImageJ's own loader, and prints its colours. */
public class InImageJ {
    public static void main(String[] arguments) throws Exception {
        IndexColorModel table = LutLoader.openLut(arguments[0]);
        StringJoiner colors = new StringJoiner(",", "RESULT [", "]");
        for (int i = 0; i < 256; i++) {
            colors.add("[" + table.getRed(i) + "," + table.getGreen(i) + "," + table.getBlue(i) + "]");
        }
        System.out.println(colors);
    }
}
