package dev.ptcheck.stress.pass;

import java.io.StringWriter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Judgements as JUnit XML: one test case for each race and ordering. */
final class JUnitReport {
  private JUnitReport() {}

  static String of(List<Judgement> judgements) throws XMLStreamException {
    StringWriter text = new StringWriter();
    XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
    Totals totals = Totals.of(judgements);
    xml.writeStartDocument("UTF-8", "1.0");
    xml.writeStartElement("testsuite");
    xml.writeAttribute("name", "jcstress");
    xml.writeAttribute("tests", Integer.toString(judgements.size()));
    xml.writeAttribute("failures", Long.toString(totals.failed()));
    xml.writeAttribute("errors", "0");
    xml.writeAttribute("skipped", Long.toString(totals.skipped()));
    for (Judgement judgement : judgements) {
      xml.writeCharacters("\n");
      writeCase(xml, judgement);
    }
    xml.writeEndDocument();
    xml.close();
    return text + "\n";
  }

  private static void writeCase(XMLStreamWriter xml, Judgement judgement)
      throws XMLStreamException {
    xml.writeStartElement("testcase");
    xml.writeAttribute("classname", judgement.test().name());
    xml.writeAttribute("name", (judgement.member() + " " + judgement.ordering()).strip());
    xml.writeAttribute(
        "time", String.format(Locale.ROOT, "%.3f", judgement.tally().sampling().toMillis() / 1e3));
    if (judgement.hasFailed()) {
      Problem first = judgement.problems().get(0);
      xml.writeStartElement("failure");
      xml.writeAttribute("type", first.kind().label());
      xml.writeAttribute("message", legal(first.detail().lines().findFirst().orElse("")));
      xml.writeCharacters(
          legal(
              judgement.problems().stream()
                  .map(Problem::toString)
                  .collect(Collectors.joining("\n"))));
      xml.writeEndElement();
    } else if (judgement.skipped() != null) {
      xml.writeEmptyElement("skipped");
      xml.writeAttribute("message", judgement.skipped());
    }
    xml.writeStartElement("system-out");
    xml.writeCharacters(legal(TextReport.outcomes(judgement)));
    xml.writeEndElement();
    xml.writeEndElement();
  }

  /** The output of a crashed JVM can hold control characters, which XML cannot. */
  private static String legal(String text) {
    return text.replaceAll("[\\p{Cntrl}&&[^\\t\\n\\r]]", "?");
  }
}
