// Compose as a library. Run it with a provider's key in the environment, or with QUOIN_LLM=sample.
using System.Text.Json.Nodes;
using Quoin.Compose;

using var composer = Composer.FromText(
    """
    model Haiku @entry {
      title String -> shout as banner
      lines String[] @minItems(3) @maxItems(3)
    }
    fn shout(text: String) => String
    """
);
composer.AddFunction("shout", (text, _) => Task.FromResult<JsonNode?>(text.GetValue<string>().ToUpperInvariant()));

Console.WriteLine(await composer.ComposeAsync("The tide going out"));
