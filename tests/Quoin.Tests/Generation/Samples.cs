namespace Quoin.Tests.Generation;

internal static class Samples
{
    /// <summary>Every feature of both dialects.</summary>
    public const string Everything = """
        attribute seo(weight: Number)
        union Tone = "formal" | "casual"
        union Block = Prose | Link | Gallery
        union Owner = Author | Team
        fn summarize(text: Markdown) => Prose

        model Post @description("An article") {
          title: String { required: true, maxLength: 200, searchable: true } @seo(2)
          slug: String { unique: true, pattern: "^[a-z-]*$" }
          status: String { default: "draft" }
          views: Int { min: 0, index: true }
          rating: Float?
          featured: Boolean
          publishAt: DateTime?
          tone: Tone
          cover: Image
          extra: Json
          tags: String[] { maxItems: 3 }
          author: Author { onDelete: "unset" }
          related: Post[]
          owner: Owner
          blocks: Block[] { description: "From top to bottom" }
        }
        model Author { name: String { required }  born: DateTime?  team: Team }
        model Team { label: String { required } }
        model Prose @embedded { text: Markdown { required }  align: String { default: "left" } }
        model Link @embedded { post: Post { required }  until: DateTime? }
        model Gallery @embedded { pictures: Image[] { required } }
        ---
        model Quiz @entry @systemPrompt("You write quizzes.") {
          title String? @description("The quiz's name")
          level Int @min(1) @max(5) @default(1)
          questions Question[] @minItems(1) @description("In order.") @itemRenderer("Question")
        }
        union Question = Choice | Pictured
        model Choice {
          text String @maxLength(80)
          answers String[]
          followUp Choice?
        }
        model Pictured {
          text String
          scene String @description("What to draw") -> DALLE3 as picture @description("The drawing")
        }
        """;

    /// <summary>What changes the shape of a client: a singleton, inverses, and fields that a write need not give.</summary>
    public const string Modelled = """
        model Settings @singleton { name: String  featured: Event }
        model Event {
          title: String { required }
          slug: Slug { from: "title", required, unique }
          day: Date
          talks: Talk[] { inverse: "event", orderBy: "title" }
        }
        model Talk { title: String  starts: DateTime?  event: Event }
        """;

    /// <summary>Every kind of required field that an incomplete entry can lack, and models named like the client's own types.</summary>
    public const string Demanding = """
        union Tone = "formal" | "casual"
        union Block = Prose | Link
        model Post {
          title: String { required, minLength: 3 }
          views: Int { required }
          tags: String[]
          author: Author { required }
          at: DateTime { required }
          tone: Tone { required }
          seo: Seo { required }
          blocks: Block[]
        }
        model Author { name: String { required }  born: Date { required }  posts: Post[] { inverse: "author" } }
        model Seo @embedded { text: String { required }  checked: DateTime { required } }
        model Prose @embedded { text: Markdown { required } }
        model Link @embedded { post: Post { required }  until: DateTime { required } }
        model Settings @singleton { name: String { required }  owner: Author { required } }
        model Change { note: String }
        ---
        model Quiz @entry { title String  answers String[] }
        """;

    /// <summary>Every place where an Image or File can stand.</summary>
    public const string Illustrated = """
        union Block = Photo | Quote | Teaser
        union Badge = Image | "none"
        model Post @preview("/posts/{slug}") {
          slug: String
          body: Markdown
          cover: Image
          papers: File[]
          badge: Badge
          author: Author
          blocks: Block[]
        }
        model Author { name: String  portrait: Image { required } }
        model Photo @embedded { content: Image  target: Image }
        model Quote @embedded { content: String }
        model Teaser @embedded { target: Post }
        model Settings @singleton { logo: Image }
        """;

    /// <summary>Names and text that collide with TypeScript's, C#'s or the generated code's own.</summary>
    public const string Awkward = """
        model Date { at: DateTime { required }  constructor: String  toString: Int  class: Date  größe: Float }
        model Promise { then: String @description("Ends */ early\n/* and \u2028 `ticks` ${x} </summary> @internal \\") }
        model Partial { a: Record }
        model Record { record: String  entryStatus: String  equals: Int }
        model Constructor { a: String }
        model QuoinClient { a: String }
        model Collection { a: String }
        model FindManyOptions { a: String }
        model CreateDateInput { a: String }
        model Task { a: String }
        model System { a: String }
        model Error { a: String }
        model Array { a: Array[] }
        model Where { a: String }
        model CreateInput { a: String }
        model QueryResult { a: String }
        model Release { incomplete: String  preview: Releases }
        model Releases { a: String }
        model ChangesAsync { a: String }
        model TaskIncomplete { a: String }
        model Loose { a: String }
        model Assets { cover: Image  includedCover: String  all: File[][] }
        model IncludedAsset { a: String }
        model Usage { a: String }
        model Empty { }
        model Übung { a: String }
        model Symbol { a: String }
        ---
        model class @entry { default string  type Odd[]  AND any?  new nested?  a$b Number -> delete as out }
        model string { globalThis globalThis? }
        model globalThis { T T? }
        model T { K String  Item String }
        model types { a String }
        model imageUrl { a Image }
        model srcSet { a String }
        union any = string | types | Int | Boolean
        union Odd = "a\"b" | "*/" | "" | "a | b" | 1 | true
        union nested = String | nested[]
        fn delete(class: Number) => types
        """;
}
