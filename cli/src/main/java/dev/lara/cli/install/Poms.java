package dev.lara.cli.install;

import java.io.IOException;
import java.nio.file.Path;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathExpressionException;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.Document;
import org.w3c.dom.Node;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;

/** Lets Maven resolve a module's libraries as the build does, without the rest of the build. */
final class Poms {
  /** Lara's own modules are in no repository. */
  private static final String NOT_LIBRARIES =
      "/project/dependencies/dependency[groupId='dev.lara' or scope='test'] | /project/build";

  private Poms() {}

  static void copyWithLibrariesOnly(Path from, Path to) throws IOException {
    try {
      Document pom =
          DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().parse(from.toFile());
      NodeList dropped =
          (NodeList)
              XPathFactory.newDefaultInstance()
                  .newXPath()
                  .evaluate(NOT_LIBRARIES, pom, XPathConstants.NODESET);
      for (int i = 0; i < dropped.getLength(); i++) {
        Node node = dropped.item(i);
        node.getParentNode().removeChild(node);
      }
      TransformerFactory.newDefaultInstance()
          .newTransformer()
          .transform(new DOMSource(pom), new StreamResult(to.toFile()));
    } catch (ParserConfigurationException
        | SAXException
        | XPathExpressionException
        | TransformerException e) {
      throw new IOException("cannot copy " + from + ": " + e.getMessage(), e);
    }
  }
}
