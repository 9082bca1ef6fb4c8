import java.io.File;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import org.semanticweb.HermiT.Configuration;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.formats.FunctionalSyntaxDocumentFormat;
import org.semanticweb.owlapi.formats.RDFXMLDocumentFormat;
import org.semanticweb.owlapi.io.FileDocumentSource;
import org.semanticweb.owlapi.model.IRI;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLOntologyManager;

/**
 * Arguments: a file whose lines each name a premise and, after a tab, perhaps a conclusion; and
 * the milliseconds allowed for one test. Prints a line of JSON for each test.
 */
public class Decide {
  // A premise and its conclusion may have the same IRI, so each has a manager of its own.
  static final OWLOntologyManager PREMISES = OWLManager.createOWLOntologyManager();
  static final OWLOntologyManager CONCLUSIONS = OWLManager.createOWLOntologyManager();

  /** Naming the format spares the OWL API a trial of each of its parsers. */
  static OWLOntology load(OWLOntologyManager manager, String path) throws Exception {
    manager.clearOntologies();
    var format =
        path.endsWith(".ofn") ? new FunctionalSyntaxDocumentFormat() : new RDFXMLDocumentFormat();
    return manager.loadOntologyFromOntologyDocument(new FileDocumentSource(new File(path), format));
  }

  /** Null if undecided. */
  static Boolean decide(String[] files, long timeout) {
    var configuration = new Configuration();
    configuration.individualTaskTimeout = timeout;
    configuration.throwInconsistentOntologyException = false;
    Reasoner reasoner = null;
    try {
      reasoner = new Reasoner(configuration, load(PREMISES, files[0]));
      boolean consistent = reasoner.isConsistent();
      if (files.length == 1) return consistent;
      return !consistent || reasoner.isEntailed(load(CONCLUSIONS, files[1]).getLogicalAxioms());
    } catch (Exception | StackOverflowError | OutOfMemoryError failure) {
      return null;
    } finally {
      if (reasoner != null) reasoner.dispose();
    }
  }

  public static void main(String[] args) throws Exception {
    // An import must never be fetched: it is looked for in a file that does not exist.
    for (var manager : new OWLOntologyManager[] {PREMISES, CONCLUSIONS})
      manager.getIRIMappers().add(iri -> IRI.create(new File(args[0], "none")));
    var system =
        (com.sun.management.OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    for (String line : Files.readAllLines(Path.of(args[0]))) {
      long start = System.nanoTime();
      long cpu = system.getProcessCpuTime();
      Boolean holds = decide(line.split("\t"), Long.parseLong(args[1]));
      System.out.printf(
          "{\"holds\":%s,\"seconds\":%s,\"cpu\":%s}%n",
          holds, (System.nanoTime() - start) / 1e9, (system.getProcessCpuTime() - cpu) / 1e9);
    }
    System.exit(0);
  }
}
